import json
from pathlib import Path

import lxml.html
import pytest

from gecnn import Finding, Suggestion
from gecnn.corpora.essays import read_m2
from gecnn.documents.prose import prose_of
from gecnn.frontends.formats.m2 import m2_report
from gecnn.frontends.reports import full_message
from gecnn.frontends.sources import File, Part, Result


def test_m2_has_a_block_for_each_sentence(gecnn_cli):
    text = "It doesnt work atleast. All is well.\n\n祖母わ新聞を読みます。"
    out = gecnn_cli(
        "check", "--checks", "spelling,particle", "--format", "m2", stdin=text.encode()
    )[1]
    assert out.replace("|||REQUIRED|||-NONE-|||0\n", "\n").split("\n\n") == [
        "S It doesnt work atleast .\nA 1 2|||R:SPELL|||does n't\nA 3 4|||R:ORTH|||at least",
        "S All is well .\nA -1 -1|||noop|||-NONE-",
        "S 祖母 わ 新聞 を 読み ます 。\nA 1 2|||R:PART|||は",
        "",
    ]
    assert next(read_m2(out, "out")).corrected() == "It doesn't work at least."


def test_m2_keeps_given_lines_and_tokens(gecnn_cli):
    lines = ["It is n't Ann 's well-known kitchin . No", "赤い の 傘 を 買い まし た 。"]
    arguments = "check --format m2 --tokenized --checks spelling,particle --min-confidence 0.3"
    out = gecnn_cli(*arguments.split(), stdin="\r\n".join(lines).encode())[1]
    assert [line[2:] for line in out.splitlines() if line.startswith("S ")] == lines
    assert "A 6 7|||R:SPELL|||kitchen|||" in out
    assert "A 1 2|||U:PART||||||" in out


def test_sarif_points_at_the_place_and_offers_the_fix(gecnn_cli):
    Path("a b#.md").write_text("# 😀\n\n😀 It was *beautifull*.")
    (run,) = json.loads(gecnn_cli("check", "--format", "sarif", "./a b#.md")[1])["runs"]
    (result,) = run["results"]
    place = result["locations"][0]["physicalLocation"]
    change = result["fixes"][0]["artifactChanges"][0]["replacements"][0]
    assert [rule["id"] for rule in run["tool"]["driver"]["rules"]] == [result["ruleId"]]
    assert (place["artifactLocation"]["uri"], run["columnKind"]) == (
        "a%20b%23.md",
        "unicodeCodePoints",
    )
    assert list(change["deletedRegion"].values()) == [3, 11, 3, 21]
    assert change["insertedContent"] == {"text": "beautiful"}
    assert json.loads(gecnn_cli("check", "--format", "sarif")[1])["runs"][0]["results"] == []


def test_in_the_page_a_text_a_name_and_a_suggestion_stay_text(gecnn_cli):
    name, text = "<script>a.txt", "A <script>alert(1)</script> \x1b gizmoe.\n\nFine."
    Path(name).write_text(text)
    Path("d.csv").write_text('gizmoe,0,0,0,NN,x,NN,INCO,"""><script>b</script>"')
    out = gecnn_cli("check", "--format", "html", "--dictionary", "d.csv", name)[1]
    page = lxml.html.fromstring(out)
    assert not page.xpath("//script | //link | //*[@src or @href]")
    assert (page.findtext(".//h2"), page.findtext(".//ins")) == (name, '"><script>b</script>')
    assert [p.text for p in page.iterfind(".//section/p")] == [
        "A <script>alert(1)</script> \ufffd ",
        "Fine.",
    ]


def test_the_page_shows_prose_with_code_as_written(gecnn_cli):
    source = b"It was \\emph{beautifull}~\\cite{a}.\n\nSo wierd. % gecnn: ignore"
    out = gecnn_cli("check", "--format", "html", "--syntax", "latex", stdin=source)[1]
    shown = [p.text_content().strip() for p in lxml.html.fromstring(out).iterfind(".//section/p")]
    assert shown == ["It was beautifullbeautiful1 \\cite{a}.", "So wierd."]


@pytest.mark.parametrize(
    ("text", "edits", "rows"),
    [
        ("父時計だ。", [(1, 1, "の")], ["1 1|||M:OTHER|||の"]),
        ("It is dog.", [(5, 5, " a")], ["2 2|||M:OTHER|||a"]),
        ("It is is so.", [(5, 8, "")], ["2 3|||U:OTHER|||"]),
        ("It is abcd.", [(6, 7, "x"), (9, 10, "|")], ["2 3|||R:OTHER|||xbc ¦"]),
        ("It is so.", [(3, 5, None)], ["1 2|||UNK|||is"]),
    ],
)
def test_m2_edits_are_whole_tokens(text, edits, rows):
    common = {"check": "collocation", "rule": "r", "message": "", "confidence": 1, "safe": False}
    found = [
        Finding(
            start=a,
            end=b,
            text=text[a:b],
            suggestions=[Suggestion(fix, 1)] * (fix is not None),
            **common,
        )
        for a, b, fix in edits
    ]
    (block,) = m2_report(
        [Result(Part(File("-"), prose_of(text, "text"), None), text, found, found)]
    )
    assert block.splitlines()[1:-1] == [f"A {row}|||REQUIRED|||-NONE-|||0" for row in rows]


def test_a_deletion_among_the_other_suggestions_can_be_seen():
    suggestions = [Suggestion("を", 0.5), Suggestion("", 0.3), Suggestion("に", 0.01)]
    place = {"start": 0, "end": 1, "text": "が", "check": "particle", "rule": "wrong"}
    finding = Finding(**place, message="を?", confidence=0.9, safe=False, suggestions=suggestions)
    assert full_message(finding) == "を? Or: ∅."


@pytest.mark.parametrize(
    ("line", "typed", "meant", "row"),
    [
        ("A well-knwon song .", "knwon", "known", "1 2|||R:OTHER|||well-known"),
        ("A wellknown song .", "wellknown", "well-known", "1 2|||R:OTHER|||well-known"),
        ("Tea and/or cofee/milk .", "cofee", "coffee", "2 3|||R:OTHER|||coffee/milk"),
        ("It dosen't ring .", "dosen't", "doesn't", "1 2|||R:OTHER|||doesn't"),
        ("It doesnt ring .", "doesnt", "doesn't", "1 2|||R:OTHER|||does n't"),
        ("Sadly it rang .", "Sadly", "Sadly,", "1 1|||M:OTHER|||,"),
    ],
)
def test_m2_parts_a_correction_as_the_given_tokens_are_parted(tmp_path, line, typed, meant, row):
    (tmp_path / "a.txt").write_text(line)
    (part,) = File(str(tmp_path / "a.txt"), tokenized=True).parts()
    at = part.prose.text.index(typed)
    place = {"start": at, "end": at + len(typed), "text": typed}
    place |= {"check": "collocation", "rule": "word-choice"}
    found = [
        Finding(**place, message="", confidence=1, safe=False, suggestions=[Suggestion(meant, 1)])
    ]
    (block,) = m2_report([Result(part, line, found, found)])
    assert block.splitlines()[:2] == [f"S {line}", f"A {row}|||REQUIRED|||-NONE-|||0"]


def test_sarif_says_whether_every_file_was_checked(gecnn_cli):
    def invocation(*arguments):
        status, out, _ = gecnn_cli("check", "--format", "sarif", *arguments)
        (own,) = json.loads(out)["runs"][0]["invocations"]
        told = [(n["level"], n["message"]["text"]) for n in own["toolExecutionNotifications"]]
        return status, own["executionSuccessful"], told

    Path("fine.txt").write_text("All is well.")
    assert invocation("fine.txt") == (0, True, [])
    status, succeeded, [(level, message)] = invocation("[lost].txt", "fine.txt")
    assert (status, succeeded, level) == (2, False, "error")
    assert message.startswith(r"cannot read \[lost\].txt")
    assert invocation("--dictionary", "lost.txt", "fine.txt")[:2] == (2, False)
    Path("ru.txt").write_text("Завтра мы поедем к бабушке в деревню.")
    status, succeeded, [(level, message)] = invocation("ru.txt")
    assert (status, succeeded, level, "Russian" in message) == (0, True, "note", True)


def test_the_page_sums_up_each_file_and_all_of_them_by_rule(gecnn_cli):
    Path("a.txt").write_text("We didnt go. It was a beautifull day.")
    Path("b.txt").write_text("We left becuase it rained.")
    Path("c.txt").write_text("All is well.")
    page = lxml.html.fromstring(gecnn_cli("check", "--format", "html", ".")[1])
    a, b, c, overall = (
        [[cell.text.strip() for cell in row] for row in article.xpath(".//tr[td]")]
        for article in page.iter("article")
    )
    assert (len(a), b, c) == (2, [["1", "spelling/typo", "becuase → because"]], [])
    assert overall == [
        ["2", "spelling/typo", "beautifull → beautiful, becuase → because"],
        ["1", "spelling/apostrophe", "didnt → didn't"],
    ]
