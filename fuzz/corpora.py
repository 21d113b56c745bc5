"""Any corpus file gives records, or one `GecnnError`."""

from __future__ import annotations

import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import atheris
from splicing import spliced

with atheris.instrument_imports(include=["gecnn"]):
    from gecnn import GecnnError
    from gecnn.corpora import Source, load_corpus, records

VALID = {
    "text": "One.\n\n Two.\r\n",
    "pairs": 'written\tcorrected\n"A ""kat""."\tA cat.\n',
    "toefl-spell": "Filename\tMisspelling\tCorrection\n1\tkat\tcat\n",
    "dictionary": "kat,1,1,0,NN,cat,NN,INCO,cat\n",
    "bea-json": '{"id": "e", "text": "Hi.\\n\\nA kat.", "edits": [[0, [[7, 10, "cat", "S"]]]]}\n',
    "fce-xml": '<learner><head sortkey="k"><coded_answer><p>A <NS type="S"><i>kat</i><c>cat</c>'
    "</NS>.</p></coded_answer></head></learner>",
    "m2": "S A kat .\nA 1 2|||R:SPELL|||cat|||REQUIRED|||-NONE-|||0\n\n",
    "edits-jsonl": '{"text": "花が買う。", "edits": [[1, 2, "を", "particle"]]}\n',
    "pairs-jsonl": '{"text": "花が買う。", "corrected": "花を買う。", "kind": "k", "repo": "r"}\n',
    "lang8": '["7", "1", "Japanese", "Thai", ["花が買う。"], [["花[f-red]を[/f-red]買う。"]]]\n',
    "conllu": "# text = kats\n1\tkats\t_\tNOUN\tNNS\tTypo=Yes\t0\troot\t_\tCorrectForm=cats\n\n",
    "tagged": "A_DT cat_NN\n",
}


def try_corpus(data: bytes) -> None:
    source = atheris.FuzzedDataProvider(data)
    form = source.PickValueInList(list(VALID))
    with tempfile.TemporaryDirectory() as folder, suppress(GecnnError):
        path = Path(folder, "corpus")
        path.write_bytes(spliced(source, VALID[form]).encode("utf-8", "surrogatepass"))
        for record in records(load_corpus(Source(form, str(path)))):
            for sentence in record.checked().sentences():
                sentence.corrected()


if __name__ == "__main__":
    atheris.Setup([*sys.argv, "-len_control=0", "-max_len=64"], try_corpus)
    atheris.Fuzz()
