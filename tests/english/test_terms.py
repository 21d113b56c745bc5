"""An unknown word is not thereby wrong."""

import json
from pathlib import Path

import pytest

import gecnn
from gecnn.english.morphology import INFLECTIONS, SUFFIXES, stems

RECURRING = """Open the windoqw to see it.

Each windoqw has a frame when you recieve it.

Close the windoqw when you recieve the key."""


@pytest.fixture(scope="module")
def speller(checker):
    return checker.with_options(checks="spelling")


@pytest.mark.parametrize(
    ("word", "stem", "regular"),
    [
        ("proxies", "proxy", True),
        ("proxys", "proxy", False),
        ("hashes", "hash", True),
        ("hashs", "hash", False),
        ("grepped", "grep", True),
        ("greped", "grep", False),
        ("scoping", "scope", True),
        ("scopeing", "scope", False),
        ("laziness", "lazy", True),
        ("lazyness", "lazy", False),
        ("cacheable", "cache", True),
        ("tokenize", "token", True),
    ],
)
def test_only_a_rightly_spelt_ending_gives_a_stem(word, stem, regular):
    assert (stem in stems(word, INFLECTIONS + SUFFIXES)) == regular


@pytest.mark.parametrize(
    "text",
    [
        "The scheduler reindexes the table and then unmounts the volume.",
        "Two monoids are isomorphic when such a bijection exists.",
        "The linter dedents each block before it stringifies the result.",
        "A truthy value makes the loop go on, and a nullish one ends it.",
        "We vectorized the inner loop and inlined the getters.",
    ],
)
def test_terms_and_regular_derivations_are_never_fixed(speller, text):
    assert speller.correct(text) == text


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("The job will overrride the old value.", "override"),
        ("Read the Configration chapter first.", "Configuration"),
        ("Enviroment Variables", "Environment"),
        ("The request passes though three filters.", "through"),
    ],
)
def test_typos_in_technical_prose_are_found(speller, text, meant):
    assert [f.suggestions[0].text for f in speller.check(text)] == [meant]


def test_a_derivation_is_never_safe_but_a_known_misspelling_is_none(speller):
    found = speller.check("It is a very danger place, and extremly cold.")
    assert [(f.rule, f.safe) for f in found] == [("derivation", False), ("typo", True)]


def summary(findings):
    return [(f.text, f.line, f.safe) for f in findings]


def test_a_recurring_word_is_reported_once_and_a_known_misspelling_each_time(speller):
    assert summary(speller.check("Open the windoqw to see it.")) == [("windoqw", 1, True)]
    wanted = [("windoqw", 1, False), ("recieve", 3, True), ("recieve", 5, True)]
    assert summary(speller.check(RECURRING)) == wanted


def test_a_typo_stops_being_safe_when_it_recurs_or_stands_in_code(gecnn_cli):
    def safe(text):
        arguments = "check", "--checks", "spelling", "--syntax", "markdown", "--format", "json"
        return [f["safe"] for f in json.loads(gecnn_cli(*arguments, stdin=text.encode())[1])]

    line = "Please open the windoqw of the kitchen.\n\n"
    assert safe(line) == [True]
    assert safe(line + "It is fine.\n\n" * 5000 + line) == [False]
    assert True not in safe(line + "```js\nopenWindoqw();\n```\n")
    assert safe("She rcommitted the change.") == [True]
    assert True not in safe("She rcommitted the change with `rcommit`.")


def test_a_dictionary_word_covers_its_regular_inflections_only(speller):
    text = "She recieves it, we recieved it, and they are recieving it, but he recievd nothing."
    assert [f.text for f in speller.with_words(["recieve"]).check(text)] == ["recievd"]


def test_add_terms_lists_the_unknown_words_that_recur(gecnn_cli):
    Path("docs").mkdir()
    Path("docs/a.md").write_text(f"{RECURRING}\n\nQuuxly runs `zorblat` on a plimket.\n")
    Path("docs/b.rst").write_text("Quuxly's ``zorblat`` doesn't stop, and it doesn't wait.\n")
    Path("words.txt").write_bytes(b"# Ours\r\nmine")
    for n in (2, 0):
        status, out, err = gecnn_cli("check", "--add-terms", "words.txt", "docs")
        assert (status, out) == (0, "") and f"added {n} words" in err
        assert Path("words.txt").read_bytes() == b"# Ours\r\nmine\r\nQuuxly\r\nwindoqw\r\n"
    found = gecnn.load(checks="spelling", dictionary="words.txt").check(RECURRING)
    assert {f.text for f in found} == {"recieve"}


def test_add_terms_leaves_a_dictionary_of_rows_alone(gecnn_cli):
    Path("rows.csv").write_text(rows := "gizmo,0,0,0,NN,gizmo,NN,CORR,*\n")
    status, _, err = gecnn_cli("check", "--add-terms", "rows.csv", stdin=RECURRING.encode())
    assert (status, err.count("\n"), Path("rows.csv").read_text()) == (2, 1, rows)


@pytest.mark.parametrize("name", ["notes.md", "notes.txt", "folder"])
def test_add_terms_never_writes_into_a_document(gecnn_cli, name):
    Path("folder").mkdir()
    for path in map(Path, ("notes.md", "notes.txt")):
        path.write_text(RECURRING)
    status, _, err = gecnn_cli("check", "--add-terms", name, stdin=RECURRING.encode())
    assert (status, err.count("\n")) == (2, 1)
    assert Path("notes.md").read_text() == Path("notes.txt").read_text() == RECURRING


@pytest.mark.parametrize("code", ["/etc/windoqw/a.txt", "get_windoqw", "`windoqw`"])
def test_code_before_a_typo_does_not_hide_it(speller, code):
    found = speller.check(f"See {code} first.\n\nPlease open the windoqw of the kitchen.")
    assert summary(found) == [("windoqw", 3, False)]


def test_a_learners_repeated_errors_are_no_terms(speller):
    text = "He goed home. She goed too. Im here. Im happy."
    assert [f.text for f in speller.check(text)] == ["goed", "goed", "Im", "Im"]


def test_a_common_word_in_the_dictionary_hides_no_misspelling(speller):
    assert speller.with_words(["occur"]).correct("It occured twice.") == "It occurred twice."


def test_a_sure_typo_is_fixed_though_by_chance_it_is_a_compound_or_an_old_word(speller):
    text = "We sat in the kitchin. It was verey warm."
    assert speller.correct(text) == "We sat in the kitchen. It was very warm."
