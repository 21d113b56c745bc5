import json
import lzma
import tarfile

import datasets
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gecnn import CorpusError
from gecnn.corpora import Edit, Record, Source, load_corpus, records
from gecnn.corpora.alignment import align

XML = """<?xml version="1.0"?><learner><head sortkey="k1"><text><answer1><coded_answer>
<p>Two <NS type="FN"><i><NS type="S"><i>kat</i><c>cat</c></NS></i><c>cats</c></NS> sat\
<NS type="MP"><c>,</c></NS> <NS type="X">oddly so</NS>.</p>
</coded_answer></answer1></text></head></learner>"""
CONLLU = """# sent_id = s1
# text = Cows don't flie
1\tCows\t_\tNOUN\tNNS\t_\t4\tnsubj\t_\t_
2-3\tdon't\t_\t_\t_\t_\t_\t_\t_\t_
2\tdo\t_\tAUX\tVBP\t_\t4\taux\t_\t_
3\tn't\t_\tPART\tRB\t_\t4\tadvmod\t_\t_
4\tflie\t_\tVERB\tVB\tTypo=Yes\t0\troot\t_\tCorrectForm=fly"""
M2 = """S Cows does n't fly .
A 1 2|||R:VERB|||do|||REQUIRED|||-NONE-|||0
A 4 4|||M:ADV|||far|||REQUIRED|||-NONE-|||0
A 0 1|||R:NOUN|||Cow|||REQUIRED|||-NONE-|||1

S Fine .
A -1 -1|||noop|||-NONE-|||REQUIRED|||-NONE-|||0
"""


@pytest.fixture
def load(tmp_path):
    def load(form, content, name="corpus"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        dataset = load_corpus(Source(form, str(tmp_path / name)))
        assert isinstance(dataset, datasets.Dataset)
        return list(records(dataset))

    return load


def test_fce_xml_from_a_file_a_folder_and_an_archive(load, tmp_path):
    edits = (Edit(4, 7, "cats", "FN"), Edit(11, 11, ",", "MP"), Edit(12, 20, None, "X"))
    wanted = [Record("Two kat sat oddly so.", edits, group="k1")]
    assert load("fce-xml", XML, "doc1.xml") == wanted
    with tarfile.open(tmp_path / "fce.tar.xz", "w:xz") as archive:
        archive.add(tmp_path / "doc1.xml", "dataset/doc1.xml")
    for path in (tmp_path, tmp_path / "fce.tar.xz"):
        assert list(records(load_corpus(Source("fce-xml", str(path))))) == wanted


def test_bea_json_is_cut_into_paragraphs(load):
    marks = [[0, 2, None], [7, 10, "cat", "S"]]
    essay = {"id": "e", "text": "Hi.\n\nA kat.", "edits": [[0, marks]]}
    assert load("bea-json", json.dumps(essay)) == [
        Record("Hi.", (Edit(0, 2, None),), group="e"),
        Record("A kat.", (Edit(2, 5, "cat", "S"),), group="e"),
    ]


def test_m2_takes_the_first_annotator(load):
    first, second = load("m2", M2)
    assert (first.text, first.corrected()) == ("Cows doesn't fly.", "Cows don't fly far.")
    assert second == Record("Fine.")


def test_compressed_conllu(load):
    (record,) = load("conllu", lzma.compress(CONLLU.encode()), "a.conllu.xz")
    assert record.tokens == ("Cows", "do", "n't", "flie")
    assert record.tags == ("NNS", "VBP", "RB", "VB")
    assert (record.meant[-1], record.group, record.text) == ("fly", "s1", "Cows don't flie")


def test_pairs_as_a_spreadsheet_saves_them(load):
    content = '\ufeffwritten\tcorrected\r\n"A ""kat""."\t"A ""cat""."\r\n\t\r\nFine.\tFine.\r\n'
    assert load("pairs", content) == [Record('A "kat".', (Edit(3, 6, "cat"),)), Record("Fine.")]


def test_misspellings_and_text(load):
    table = "Filename\tMisspelling\tCorrection\n1\tkat\tcat\n"
    assert load("toefl-spell", table) == load("dictionary", "kat,1,1,0,NN,cat,NN,INCO,cat\n")
    assert [r.text for r in load("text", "One.\n\n Two.\r\n")] == ["One.", "Two."]


def test_a_local_data_set_folder(tmp_path, monkeypatch):
    monkeypatch.setattr(datasets.config, "HF_DATASETS_CACHE", tmp_path / "cache")
    (tmp_path / "set").mkdir()
    row = {"src": "A kat.", "tgt": "A cat.", "words": ["A", "cat"], "pos": ["DT", "NN"]}
    (tmp_path / "set" / "train.jsonl").write_text(json.dumps(row))

    def load(**columns):
        return next(records(load_corpus(Source("hub", str(tmp_path / "set"), columns=columns))))

    assert load(text="src") == Record("A kat.")
    assert load(text="src", corrected="tgt").edits == (Edit(2, 5, "cat"),)
    assert load(tokens="words", tags="pos").tags == ("DT", "NN")
    with pytest.raises(CorpusError, match="has the columns src, tgt"):
        load(text="text")


@pytest.mark.parametrize(
    ("form", "content", "cause"),
    [
        ("pairs", "a\tb\nno tab", "line 2.*tab"),
        ("bea-json", '{"text": "a"}', "line 1: no field 'edits'"),
        ("pairs-jsonl", '[\n{"text": "a", "corrected": "b"}\n]', "line 1: not a JSON object"),
        ("edits-jsonl", '{"text": 5, "edits": []}', "line 1: 'text' holds no text"),
        ("m2", "A 0 1|||x|||y", "line 1"),
        ("conllu", "1\ta", "10 columns"),
        ("fce-xml", "<a>", "not FCE XML"),
        ("tagged", "a_DT cat", "word_TAG"),
        ("text", "", "no records"),
        ("rtf", "", "no corpus format"),
    ],
)
def test_faults_are_named(load, form, content, cause):
    with pytest.raises(CorpusError, match=cause):
        load(form, content)


def test_alignment_parts_neighbours_and_keeps_splits_whole():
    written = "I realy liek it alot some times"
    edits = align(written, "I really like it a lot sometimes")
    assert [(written[e.start : e.end], e.fix) for e in edits] == [
        ("realy", "really"),
        ("liek", "like"),
        ("alot", "a lot"),
        ("some times", "sometimes"),
    ]


@given(
    *[st.lists(st.sampled_from(["a", "cat", "cats", "acat", "sat"]), max_size=6).map(" ".join)] * 2
)
def test_aligned_edits_give_the_correction(written, corrected):
    assert Record(written, align(written, corrected)).corrected() == corrected


def test_japanese_corpora_in_json_lines(load):
    marked = {"text": "花が買う。", "edits": [[1, 2, "を", "particle"], [1, 2, "も", "particle"]]}
    assert load("edits-jsonl", json.dumps(marked))[0].corrected() == "花を買う。"
    pair = {"text": "駅からに行く。", "corrected": "駅まで行く。", "kind": "substitution"}
    assert load("pairs-jsonl", json.dumps(pair))[0].edits == (Edit(1, 4, "まで", "substitution"),)


def test_lang8_with_its_markup_and_its_broken_lines(load):
    corrections = [["花[sline]が[/sline][f-red]を[/f-red]買う。[f-blue]"], [], ["晴れだ。 OK!"]]
    line = json.dumps(
        ["7", "1", "Japanese", "Thai", ["花が買う。", "雨@だ。", "晴れだ。"], corrections]
    )
    found = load("lang8", b"[broken\xff\n" + line.replace("@", "\0").encode())
    assert [(r.text, r.corrected(), r.group) for r in found] == [
        ("花が買う。", "花を買う。", "Japanese/7"),
        ("雨だ。", "雨だ。", "Japanese/7"),
        ("晴れだ。", "晴れだ。", "Japanese/7"),
    ]


@pytest.mark.parametrize(
    ("written", "corrected", "diffs"),
    [
        ("本をを読む。", "本を読む。", [("を", "", "insertion_a")]),
        ("窓を見てくさだい。", "窓を見てください。", [("さだ", "ださ", "transposition")]),
        (
            "川泳いでくさだい。",
            "川で泳いでください。",
            [("", "で", "deletion"), ("さだ", "ださ", "transposition")],
        ),
        ("本を読む。", "本を読む。", []),
    ],
)
def test_jwtd_gives_an_edit_for_each_diff(load, written, corrected, diffs):
    likelihoods = {"pre_bart_likelihood": -20.5, "post_bart_likelihood": -9.5}
    row = {"page": "7", "title": "本", "pre_rev": "10", "post_rev": "11"} | {
        "pre_text": written,
        "post_text": corrected,
        "diffs": [{"pre_str": a, "post_str": b, **likelihoods, "category": c} for a, b, c in diffs],
        "lstm_average_likelihood": -2.5,
    }
    (record,) = load("jwtd", json.dumps(row))
    assert [(written[e.start : e.end], e.fix, e.kind) for e in record.edits] == diffs
    assert (record.corrected(), record.group) == (corrected, "7")
