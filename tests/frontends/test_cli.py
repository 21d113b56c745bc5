import json
import os
import pty
import subprocess
import sys
from pathlib import Path

import pytest

WRITTEN = (
    "\ufeffIt was a beautifull day.\r\nWe has  a very danger dog,\tbecuase I said so.".encode()
)
FIXED = WRITTEN.replace(b"beautifull", b"beautiful").replace(b"becuase", b"because")


@pytest.fixture
def essay(gecnn_cli):
    Path("essay.txt").write_bytes(WRITTEN)
    return Path("essay.txt")


def test_text_marks_the_place(gecnn_cli):
    status, out, err = gecnn_cli("check", stdin="字 It was \x1b[2J beautifull.\n".encode())
    heading, line, marks = out.splitlines()
    assert (status, err) == (1, "")
    assert heading.startswith("-:1:15: Did you mean “beautiful”?")
    assert (line, marks) == ("    字 It was \ufffd[2J beautifull.", " " * 19 + "^" * 10)


def test_json_and_jsonl_hold_the_same_findings(gecnn_cli, essay):
    rows = [
        json.loads(line) for line in gecnn_cli("check", "--format", "jsonl", essay)[1].splitlines()
    ]
    assert json.loads(gecnn_cli("check", "--format", "json", essay)[1]) == rows
    assert list(rows[0]) == (
        "path line column start end text check rule message confidence safe suggestions".split()
    )
    assert list(rows[0].values())[:8] == [
        "essay.txt",
        1,
        10,
        9,
        19,
        "beautifull",
        "spelling",
        "typo",
    ]


def test_an_empty_file_is_clean(gecnn_cli):
    assert gecnn_cli("check", "-") == (0, "", "")
    assert gecnn_cli("check", "--format", "json", "-") == (0, "[]\n", "")


def test_fix_changes_only_safe_findings_and_reports_the_rest(gecnn_cli, essay):
    _, out, err = gecnn_cli("check", "--fix", "--ignore", "grammar", "--format", "jsonl", essay)
    assert essay.read_bytes() == FIXED
    assert "fixed 2, left 1" in err
    left = json.loads(out)
    assert FIXED.decode("utf-8-sig")[left["start"] : left["end"]] == "danger"
    assert gecnn_cli("check", "--fix", stdin=WRITTEN)[1].encode() == FIXED


def test_patch_applies_the_diff(gecnn_cli, essay):
    diff = gecnn_cli("check", "--diff", essay)[1]
    assert essay.read_bytes() == WRITTEN
    subprocess.run(["patch", "--binary", "-p0"], input=diff.encode(), check=True)
    assert essay.read_bytes() == FIXED


def test_a_missing_file_does_not_stop_the_others(gecnn_cli, essay):
    status, out, err = gecnn_cli("check", "gone.txt", essay)
    assert (status, err.count("\n")) == (2, 1)
    assert "gone.txt" in err
    assert "beautiful" in out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("check --model gone", "no model gone"),
        ("check --checks style", "no check 'style'"),
        ("check --fix --diff", "choose one"),
        ("check --format xml", "'xml' is not one of"),
        ("check --dictionary gone", "cannot read gone"),
        ("check --encoding klingon", "no encoding 'klingon'"),
        ("check --column text --fix", "cannot be fixed"),
        ("tag .", "is a folder"),
        ("tag gone", "cannot read gone"),
        ("polish", "No such command"),
    ],
)
def test_errors_are_one_line(gecnn_cli, arguments, cause):
    status, out, err = gecnn_cli(*arguments.split())
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err


def test_tag_writes_a_row_for_each_given_token(gecnn_cli):
    status, out, _ = gecnn_cli("tag", "--tokenized", stdin=b"It is n't beautifull .\n\nNew_York\n")
    first, second = (
        [row.split("\t") for row in block.splitlines()[2:]] for block in out.split("\n\n")[:2]
    )
    assert (status, len(second)) == (0, 1)
    assert [row[4] for row in first] == ["PRP", "VBZ", "RB", "JJ", "."]
    assert first[3] == ["4", "beautifull", "_", "_", "JJ", *"____", "CorrectForm=beautiful"]


def test_the_exported_dictionary_can_be_imported(gecnn_cli):
    rows = gecnn_cli("dictionary")[1]
    assert any(r.startswith("beacuse,") and r.endswith(",INCO,because") for r in rows.splitlines())
    Path("all.csv").write_text(rows)
    out = gecnn_cli("check", "--dictionary", "all.csv", stdin=b"I left beacuse it rained.")[1]
    assert "spelling/dictionary" in out


def test_a_terminal_gets_colour(essay):
    ours, theirs = pty.openpty()
    subprocess.run([sys.executable, "-m", "gecnn", "check", essay], stdout=theirs, check=False)
    assert b"\x1b[31m" in os.read(ours, 4096)


@pytest.mark.parametrize(
    ("arguments", "absent"),
    [(["--help"], ["torch"]), (["check", "essay.txt"], ["hydra", "datasets"])],
)
def test_heavy_imports_wait(essay, arguments, absent):
    command = [sys.executable, "-X", "importtime", "-m", "gecnn", *arguments]
    log = subprocess.run(command, capture_output=True, text=True, check=False).stderr
    imported = {line.split("|")[-1].strip() for line in log.splitlines()}
    assert "gecnn" in imported
    assert imported.isdisjoint(absent)
