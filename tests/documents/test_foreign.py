from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gecnn.documents.foreign import foreign_sentences

GERMAN = "Wir melden uns morgen bei Ihnen."
SLIP = "It was a beautifull day."
FOREIGN = {
    GERMAN: "German",
    "Nous partirons demain matin avec les enfants.": "French",
    "Mañana vamos a comer con los abuelos.": "Spanish",
    "Завтра мы поедем к бабушке в деревню.": "Russian",
    "내일 아침에 다시 전화할게요.": "Korean",
    "今天天气很好，我们去公园散步吧。": "Chinese",
}
OWN = [
    "I lke skool becuse my freinds ar ther.",
    "Yestaday we goed to the beech and eated icecreem.",
    "Our guide said здравствуйте to evry guest.",
    "Henrike van der Straaten",
    "Let α and β be angles.",
    "Run `sudo dpkg reconfigure locales` first.",
    "国立国会図書館関西館",
    "駅まで歩きます。",
]


def found(text):
    return [(text[start:end], language) for start, end, language in foreign_sentences(text)]


@pytest.mark.parametrize(("sentence", "language"), FOREIGN.items())
def test_another_language_is_named(sentence, language):
    assert found(f"{SLIP}\n\n{sentence}\n\n{SLIP}") == [(sentence, language)]


@pytest.mark.parametrize("sentence", [*OWN, "GitLab flavored markup", "os.path and os.sep"])
def test_bad_spelling_names_code_and_japanese_are_not_foreign(sentence):
    assert found(sentence) == []


def test_a_heading_goes_with_its_text():
    assert found(f"Kontakt\n\n{GERMAN}") == [("Kontakt", "German"), (GERMAN, "German")]
    assert found(f"Kontakt\n\n{SLIP} {GERMAN}") == [(GERMAN, "German")]


@given(st.lists(st.sampled_from([*FOREIGN, *OWN, "Kontakt", "42"]), max_size=8), st.integers(0, 8))
def test_a_part_has_no_foreign_sentence_that_the_whole_lacks(paragraphs, cut):
    paragraphs = [f"{paragraph}\n\n" for paragraph in paragraphs]
    head, tail = "".join(paragraphs[:cut]), "".join(paragraphs[cut:])
    parts = {s.start for s in foreign_sentences(head)}
    parts |= {len(head) + s.start for s in foreign_sentences(tail)}
    assert parts <= {s.start for s in foreign_sentences(head + tail)}


@given(st.text(st.characters(exclude_categories=()) | st.sampled_from("\0\x7f\x85\ufffe 語я")))
def test_any_text_is_read(text):
    assert all(0 <= s.start < s.end for s in foreign_sentences(f"{text}\n\n{GERMAN} {text}"))


@pytest.fixture
def banned(tmp_path):
    """A dictionary by which the heading is wrong in English."""
    (tmp_path / "banned.csv").write_text("kontakt,0,0,0,NN,contact,NN,INCO,contact")
    return tmp_path / "banned.csv"


def test_the_checker_leaves_it_alone_unless_told_that_it_is_english(checker, banned):
    checker = checker.with_options(dictionary=banned)
    text = f"Kontakt\n\n{GERMAN}\n\n{OWN[0]}"
    flagged = [finding.text for finding in checker.check(text)]
    assert "Kontakt" not in flagged
    assert "becuse" in flagged
    assert checker.with_options(lang="en").check(text)[0].text == "Kontakt"


def test_the_command_line_says_what_it_did_not_check(gecnn_cli, banned):
    text = f"{SLIP}\n\n```\ncode\n```\n\n# Kontakt\n\n{GERMAN}\n"
    Path("a.md").write_text(text)
    status, out, err = gecnn_cli("check", "--dictionary", banned, "a.md")
    assert (status, "Kontakt" in out, "beautifull" in out) == (1, False, True)
    assert "a.md: 2 sentences in German are not checked, the first in line 7;" in err
    assert gecnn_cli("check", stdin=GERMAN.encode())[:2] == (0, "")
    assert gecnn_cli("check", "--lang", "en", "a.md")[2] == ""
