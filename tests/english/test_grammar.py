"""The shipped grammar check, as users meet it."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gecnn.documents.edits import Edit


@pytest.fixture(scope="module")
def english(checker):
    return checker.with_options(lang="en", checks=["spelling", "grammar"])


def mended(text, findings):
    for found in reversed(findings):
        text = Edit(found.start, found.end, found.suggestions[0].text).applied(text)
    return text


@pytest.mark.parametrize(
    ("written", "meant", "rule"),
    [
        ("He brought a empty basket.", "He brought an empty basket.", "article"),
        ("She is studying at an university.", "She is studying at a university.", "article"),
        ("This is one of best cafes in town.", "This is one of the best cafes in town.", "article"),
        ("Our plans depend of the weather.", "Our plans depend on the weather.", "preposition"),
        ("My neighbours was very kind.", "My neighbours were very kind.", "agreement"),
        ("He always forget his keys.", "He always forgets his keys.", "agreement"),
        ("I bought three ticket for us.", "I bought three tickets for us.", "number"),
        ("You should goes home now.", "You should go home now.", "verb-form"),
        ("I know, that you are tired.", "I know that you are tired.", "punctuation"),
        ("Later i will call the plumber.", "Later I will call the plumber.", "capital"),
        ("We are leaving on friday.", "We are leaving on Friday.", "capital"),
        ("Hang it on the the hook.", "Hang it on the hook.", "doubled"),
        ("I would like buy a lamp.", "I would like to buy a lamp.", "missing"),
        ("You must to lock the gate.", "You must lock the gate.", "extra"),
    ],
)
def test_each_rule_mends_its_error(english, written, meant, rule):
    findings = english.check(written)
    assert [(f.check, f.rule) for f in findings] == [("grammar", rule)]
    assert mended(written, findings) == meant


@pytest.mark.parametrize(
    "text",
    [
        "Installing from source",
        "the default port",
        "Returns the number of open files.",
        "Figure 2: Rainfall by month",
        "Press the red button, then wait.",
        "Call `close` when `count` reaches zero.",
        "The list of guests is on the table.",
        "She said that that door was locked.",
        "We waited for an hour at a European airport.",
        "He had had enough of the noise.",
        "She has learnt to swim at the weekend.",
    ],
)
def test_correct_text_is_left_alone(english, text):
    assert english.check(text) == []


def test_a_word_that_needs_both_mends_gets_one_finding(english):
    (found,) = english.check("My sister dont like fish.")
    assert (found.check, found.text, found.suggestions[0].text) == ("grammar", "dont", "doesn't")
    assert not found.safe
    assert english.correct("My sister dont like fish.") == "My sister dont like fish."


def test_findings_beside_each_other_both_stay(english):
    text = "Yesterday i recieved a empty envelope."
    assert mended(text, english.check(text)).endswith(" I received an empty envelope.")


def test_a_disagreement_is_mended_from_one_end(english):
    text = "The dogs barks at night."
    found = english.with_options(min_confidence=0.3).check(text)
    assert mended(text, found) in ("The dog barks at night.", "The dogs bark at night.")


def test_only_what_is_no_matter_of_taste_is_fixed(english):
    text = "Then i put a apple in the the bag. My neighbours was very kind."
    assert english.correct(text) == "Then I put an apple in the bag. My neighbours was very kind."


@pytest.mark.parametrize(
    "text",
    [
        "Let a equal the sum, where i is the index.",
        "Choose option A over option B.",
        "It is an historic day.",
    ],
)
def test_letters_and_dialects_are_never_fixed(english, text):
    assert english.correct(text) == text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("My neighbours was very kind.", "“neighbours” is plural, so use “were”."),
        ("They was very kind.", "“They” goes with “were”, not “was”."),
        ("He brought a empty basket.", "“empty” begins with a vowel sound, so use “an”."),
        ("You should goes home now.", "After “should”, use the base form “go”."),
        ("Later i will call the plumber.", "The pronoun “I” is always a capital."),
    ],
)
def test_a_message_says_why(english, text, message):
    assert [f.message for f in english.check(text)] == [message]


def test_capitals_and_apostrophes_are_kept(english):
    for text, meant in [
        ("MY NEIGHBOURS WAS VERY KIND.", "MY NEIGHBOURS WERE VERY KIND."),
        ("My sister don’t like fish.", "My sister doesn’t like fish."),
    ]:
        assert mended(text, english.check(text)) == meant


def test_a_weak_rule_is_shown_only_when_asked(english):
    text = "I know the woman which lives next door."
    assert english.check(text) == []
    assert "pronoun" in [f.rule for f in english.with_options(min_confidence=0.2).check(text)]


def test_the_users_words_and_ignored_rules_are_spared(english):
    text = "I bought three ticket for us."
    assert english.with_words(["ticket"]).check(text) == []
    assert english.with_options(ignore=["grammar/number"]).check(text) == []


_WORDS = (
    "the a an i he is are to of dog dogs go apple do n't 's , . ? ( ) `x` 8 A \n dont alot".split(
        " "
    )
)


@settings(max_examples=150)
@given(st.lists(st.tuples(st.sampled_from(_WORDS), st.sampled_from([" ", " ", ""])), max_size=12))
def test_any_text_gives_sound_findings_alone_and_in_a_batch(english, parts):
    text, eager = "".join(map("".join, parts)), english.with_options(min_confidence=0.01)
    findings = eager.check(text)
    assert list(eager.check_many(["He go to the school.", text]))[1] == findings
    for found, following in zip(findings, [*findings[1:], None], strict=False):
        assert found.text == text[found.start : found.end] != found.suggestions[0].text
        assert following is None or found.end <= following.start
