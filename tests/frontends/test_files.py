import fcntl
import json
import os
import pty
import struct
import subprocess
import sys
import termios
import textwrap
import unicodedata
from pathlib import Path

import pyarrow.parquet
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gecnn.documents.files import decode
from gecnn.documents.prose import prose_of

ENGLISH = "It was a beautifull day, and we didn't want to stay in the kitchin of the café.\n"
JAPANESE = "私は毎朝、台所で牛乳が飲みます。それから、祖母わ新聞を読みます。\n"
FRAMES = {".txt": "{}", ".md": "> {}", ".html": "<p><b>{}</b>", ".tex": "\\emph{{{}}}"}


def write(files):
    for name, content in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())


@pytest.fixture
def check(gecnn_cli):
    def check(*arguments, stdin=b""):
        status, out, err = gecnn_cli("check", "--format", "json", *arguments, stdin=stdin)
        return status, json.loads(out), err

    return check


@pytest.mark.parametrize(
    ("clean", "legacy"), [(ENGLISH, ["cp1252"]), (JAPANESE, ["cp932", "euc-jp", "iso-2022-jp"])]
)
def test_every_way_of_saving_gives_the_same_findings_and_keeps_its_bytes(check, clean, legacy):
    wrapped = textwrap.fill(clean, 22)
    typed = [
        clean,
        unicodedata.normalize("NFD", clean),
        clean.replace("'", "’").replace(" ", "\xa0").replace("beauti", "beau\xadti"),
        clean.replace("beauti", "beau\u200bti"),
        *(wrapped.replace("\n", end) for end in ("\n", "\r\n", "\r")),
    ]
    wide = ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"]
    ways = [(text, "utf-8") for text in typed] + [(typed[5], e) for e in wide + legacy]
    files = {
        f"{i}{suffix}": (frame.format(text), encoding)
        for i, (text, encoding) in enumerate(ways)
        for suffix, frame in FRAMES.items()
    }
    write({name: text.encode(encoding) for name, (text, encoding) in files.items()})
    rows = check(".")[1]
    check("--fix", ".")
    wanted = [row["suggestions"][0] for row in rows if row["path"] == "0.txt"]
    assert len(wanted) >= 2
    assert any(row["safe"] for row in rows)
    for name, (text, encoding) in files.items():
        own = [row for row in rows if row["path"] == name]
        found = [
            row["suggestions"][0] | {"text": row["suggestions"][0]["text"].replace("\xad", "")}
            for row in own
        ]
        assert found == wanted, name
        for row in reversed(own):
            assert text[row["start"] : row["end"]] == row["text"]
            if row["safe"]:
                text = text[: row["start"]] + row["suggestions"][0]["text"] + text[row["end"] :]
        assert Path(name).read_bytes() == text.encode(encoding), name


@pytest.mark.parametrize("syntax", ["text", "markdown", "html", "latex", "rst", "asciidoc"])
@settings(max_examples=25)
@given(st.lists(st.sampled_from([*ENGLISH.split(" "), JAPANESE, *"  *_`<>{}$%\r\n"]) | st.text()))
def test_real_findings_are_slices(checker, syntax, words):
    source = " ".join(words)
    prose = prose_of(source, syntax)
    assert all(f.text == source[f.start : f.end] for f in prose.restore(checker.check(prose.text)))
    content = source.encode("utf-8-sig")
    assert decode(content, "a").edited([]) == content


def test_a_folder_gives_its_prose_once_and_goes_on_past_a_bad_file(check):
    skipped = (
        "a.js.map .git/a.md out/a.md old/a.md b.cfg words.txt ~$a.docx requirements.txt".split()
    )
    write(dict.fromkeys(["README", "a.md", "z/b.tex", *skipped], ENGLISH))
    write({".gitignore": "out", "gecnn.toml": 'exclude = ["old"]\ndictionary = ["words.txt"]'})
    write({"binary.txt": bytes(99), "c.docx": "no", "words.txt": "kitchin"})
    Path("link.md").symlink_to("a.md")
    status, rows, err = check(".")
    assert [(row["path"], row["text"]) for row in rows] == [
        (name, "beautifull") for name in ("README", "a.md", "z/b.tex")
    ]
    assert (status, err.count("\n"), "c.docx" in err) == (2, 1, True)
    rows = check(".", "--include", "*.cfg", "--exclude", "[a-z]/", "--exclude", "*.md")[1]
    assert [row["path"] for row in rows] == ["README", "b.cfg"]
    assert check("old/a.md")[0] == 1
    assert check("--force-exclude", "old/a.md") == (0, [], "")


def test_each_file_has_its_nearest_settings_and_flags_override_them(check):
    write(dict.fromkeys(["a.txt", "uk/a.txt"], "I like the color of it."))
    write({"uk/gecnn.toml": 'lang = "en-GB"'})
    assert [row["path"] for row in check(".")[1]] == ["uk/a.txt"]
    assert check("--lang", "auto", ".")[0] == 0
    assert check("--config", "uk/gecnn.toml", "a.txt")[0] == 1


def test_an_unclear_encoding_is_asked_for(check):
    content = "I don’t like the kitchin.".encode("mac-roman")
    status, _, err = check(stdin=content)
    assert (status, "--encoding" in err) == (2, True)
    assert check("--encoding", "mac-roman", stdin=content)[1][0]["text"] == "kitchin"


def test_an_encoding_reaches_a_dictionary_and_spares_a_folders_utf8(gecnn_cli, check):
    write({"a.txt": ENGLISH.replace("It", "“It”"), "w.dic": "kitchin’s".encode("mac-roman")})
    assert "--encoding" in gecnn_cli("check", "--dictionary", "w.dic", ".")[2]
    rows = check("--dictionary", "w.dic", "--encoding", "mac-roman", ".")[1]
    assert [(row["start"], row["text"]) for row in rows] == [(11, "beautifull")]


def test_a_fix_that_the_encoding_cannot_hold_is_left(check):
    write({"a.txt": "A kafe.", "d.csv": "kafe,0,0,0,NN,x,NN,INCO,café"})
    rows = check("--fix", "--encoding", "cp932", "--dictionary", "d.csv", "a.txt")[1]
    assert (rows[0]["safe"], Path("a.txt").read_text()) == (False, "A kafe.")


def test_patch_applies_a_diff_in_the_files_encoding(gecnn_cli):
    write({"a.txt": ENGLISH.encode("cp1252")})
    command = f"{sys.executable} -m gecnn check --checks spelling --diff a.txt | patch -p0"
    subprocess.run(command, shell=True, check=True)
    assert "beautiful day" in Path("a.txt").read_text("cp1252")


def test_limits_are_refused_by_name(check):
    write({"a.html": "<div>" * 1000})
    with Path("big.txt").open("wb") as file:
        file.truncate(50_000_001)
    status, _, err = check("big.txt", "a.html")
    assert status == 2
    assert "big.txt is over 50 MB; raise --max-size" in err
    assert "a.html: markup is nested" in err
    assert "is over 0.001 MB" in check("--max-size", "0.001", stdin=b"a" * 1001)[2]


def test_a_long_file_is_checked_in_batches(check, monkeypatch):
    write({"a.md": (ENGLISH + "\n" + JAPANESE) * 3})
    whole = check("a.md")
    monkeypatch.setattr("gecnn.checker._BATCH_BYTES", 20)
    assert check("a.md") == whole


def test_a_column_is_checked_row_by_row(check):
    table = [{"id": 1, "body": "Fine."}, {"id": 2, "body": None}, {"id": 3, "body": ENGLISH}]
    write({"a.jsonl": "\r\n".join([*map(json.dumps, table), "", "[broken"])})
    pyarrow.parquet.write_table(pyarrow.Table.from_pylist(table), "b.parquet")
    status, rows, err = check("--column", "body", ".")
    assert [(r["path"], r["row"]) for r in rows if r["start"] == 9] == [
        ("a.jsonl", 3),
        ("b.parquet", 3),
    ]
    assert (status, "a.jsonl, row 5" in err) == (2, True)
    assert check("--column", "body", "--max-size", "0.00015", ".")[1] == rows
    assert check("--column", "text", ".")[2].count("no column 'text'; it has id, body") == 2
    assert check("--column", "id", ".")[2].count("name a column of text") == 2


def test_a_terminal_gets_a_bar_and_no_control_characters(gecnn_cli):
    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
    at_once = "from gecnn.frontends import cli, proofreading as p; p._QUIET_SECONDS = 0; cli.main()"
    command = [sys.executable, "-c", at_once, "check", "--checks", "spelling", "--fix"]
    text = b"It was \x1b]0;title\x07 a beautifull day."
    subprocess.run(command, input=text, stdout=theirs, stderr=theirs, check=False)
    shown = os.read(ours, 4096)
    assert b"B/s" in shown
    assert b"a beautiful day" in shown
    assert b"\x1b]" not in shown


def test_source_is_checked_when_asked_for_and_a_folder_says_what_it_passed_over(check):
    write({"a.rst": ENGLISH, "b.adoc": ENGLISH, "c.py": f"# {ENGLISH}d = {ENGLISH!r}"})
    write(dict.fromkeys(["e.org", "f.org", "g.png", "h.toml"], ENGLISH))
    status, rows, err = check(".")
    assert (status, {row["path"] for row in rows}) == (1, {"a.rst", "b.adoc"})
    assert "passed over 3 files that may hold prose (2 .org, 1 .py)" in err
    for asking in (["c.py"], ["--include", "*.py"]):
        _, rows, err = check(".", *asking)
        assert {row["line"] for row in rows if row["path"] == "c.py"} == {1}
        assert "(2 .org)" in err
    assert check(".", "--exclude", "*.org", "--exclude", "*.py")[2] == ""


def test_a_file_of_an_unknown_kind_is_fixed_only_if_it_is_called_text(check):
    write(dict.fromkeys(["a.cfg", "README"], ENGLISH))
    _, rows, err = check("--fix", "a.cfg", "README")
    assert "beautifull" in [row["text"] for row in rows if row["path"] == "a.cfg"]
    assert "a.cfg is of an unknown kind" in err
    assert Path("a.cfg").read_text() == ENGLISH != Path("README").read_text()
    check("--fix", "--syntax", "text", "a.cfg")
    assert Path("a.cfg").read_text() == Path("README").read_text()


def test_a_finding_in_a_notebook_has_its_cell_and_its_place_in_the_file(check, gecnn_cli):
    texts = [("code", ENGLISH), ("markdown", ENGLISH), ("raw", ENGLISH)]
    texts.append(("markdown", "It was a beautifull day."))
    cells = [{"cell_type": kind, "source": [text]} for kind, text in texts]
    source = json.dumps({"cells": cells}, indent=1)
    write({"a.ipynb": source})
    rows = [row for row in check("a.ipynb")[1] if row["text"] == "beautifull"]
    assert [(row["cell"], row["line"]) for row in rows] == [(2, 12), (4, 24)]
    assert all(source[row["start"] : row["end"]] == row["text"] for row in rows)
    assert "a.ipynb:12:15: cell 2: " in gecnn_cli("check", "a.ipynb")[1]
    sarif = json.loads(gecnn_cli("check", "--format", "sarif", "a.ipynb")[1])
    assert sarif["runs"][0]["results"][0]["properties"]["cell"] == 2
    check("--fix", "a.ipynb")
    after = json.loads(Path("a.ipynb").read_text())["cells"]
    assert (after[0], after[3]["source"]) == (cells[0], ["It was a beautiful day."])
