import re

import pytest

import gecnn

MARK = re.compile(r"\{(.*?)\|(.*?)\}")


def first_choices(checker, text):
    for finding in reversed(checker.check(text)):
        text = text[: finding.start] + finding.suggestions[0].text + text[finding.end :]
    return text


@pytest.mark.parametrize(
    "marked",
    [
        "The parcel {arived|arrived} on {Wensday|Wednesday}.",
        "She wants to study {sycology|psychology} at university.",
        "A {bery|very} small {bery|berry} fell from the bush.",
        "My parents sold {there|their} old house.",
        "I wonder {weather|whether} the shop is open.",
        "The box was {to|too} heavy for me.",
        "I think {your|you're} going to like it.",
        "We {didnt|didn't} see it, and they {could'nt|couldn't} hear it.",
        "It costs {atleast|at least} ten pounds.",
        "He left {with out|without} a word.",
        "My {grand mother|grandmother} lives alone.",
        "The {womans|women} {buyed|bought} some bread.",
        "She has {took|taken} my pen.",
        "It is a very {danger|dangerous} place to swim.",
        "My {freind|friend}'s car is a {secnod|second}-hand one.",
        "{Unfortunatly|Unfortunately},  it  closed (in {Febuary|February})!",
        "{Thier|Their} {freind|friend} {recieved|received} {teh|the} {leter|letter}.",
        "DO NOT {DISTRUB|DISTURB} THE GUESTS.",
        "🐈 Her cafe\u0301 isn’t open, so we {dont|don’t} go.",
    ],
)
def test_errors_are_corrected(checker, marked):
    assert first_choices(checker, MARK.sub(r"\1", marked)) == MARK.sub(r"\2", marked)


@pytest.mark.parametrize(
    "text",
    [
        "Professor Adeyinka flew from Tbilisi to Antananarivo with Ms. Kowalczyk.",
        "The ichthyologist described a new osteoderm and a nonparametric test.",
        "The harbor and the harbour were analyzed and analysed.",
        "Edit lib/confg.yaml, set max_retrys and call getUsr() with --verbos.",
        "Mail helo@exmaple.net or see http://exmaple.net/recieved.",
        "It weighs 12kg, draws 40 mA and sends 300 kbps.",
        "Nous avons mangé dans un petit restaurant avec des amis.",
        "Wir haben gestern mit der Lehrerin gesprochen.",
        "It is an impor-\ntant step: set limit=cnt in src/utils before goin' home.",
        "今日は雨が降っています。",
        "Their dog is over there, and it's wagging its tail.",
        "I cannot say whether the weather may be better than yesterday.",
    ],
)
def test_correct_text_is_left_alone(checker, text):
    assert checker.check(text) == []


def test_words_are_not_joined_across_lines(checker):
    assert checker.check("He left with\nout a word.") == []


def test_a_chosen_dialect_is_enforced_except_in_names():
    text = "The harbour's color surprised the Labour Party and my nieghbour."
    assert first_choices(gecnn.load(lang="en-US"), text) == (
        "The harbor's color surprised the Labour Party and my neighbor."
    )
    assert first_choices(gecnn.load(lang="en-GB"), text) == (
        "The harbour's colour surprised the Labour Party and my neighbour."
    )


def test_a_dialect_spares_code_other_languages_and_other_words():
    text = "A prized cup. Set color=red, background-color or img/color. El color de la casa."
    assert gecnn.load(lang="en-GB").correct(text) == text


def test_listed_corrections_keep_their_case_and_may_span_tokens(tmp_path):
    (tmp_path / "a.csv").write_text(
        "iphone,0,0,0,NN,x,NN,INCO,iPhone\ne-post,0,0,0,NN,x,NN,INCO,email"
    )
    checker = gecnn.load(dictionary=tmp_path / "a.csv")
    assert checker.correct("E-post my Iphone or iPhone.") == "Email my iPhone or iPhone."
    assert checker.check("I lost my iPhone.") == []


def test_a_dictionary_silences_words_and_adds_corrections(checker, tmp_path):
    text = "The recieve step of the widget is seperate."
    (tmp_path / "words.txt").write_text("Recieve\n")
    (tmp_path / "terms.csv").write_text("widget,0,0,0,NN,gadget,NN,INCO,gadget\n")
    own = gecnn.load(dictionary=[tmp_path / "words.txt", tmp_path / "terms.csv"])
    assert [f.text for f in checker.check(text)] == ["recieve", "seperate"]
    assert [f.text for f in own.check(text)] == ["widget", "seperate"]
    assert first_choices(own, text) == "The recieve step of the gadget is separate."


def test_tags_are_those_of_the_intended_words(checker):
    (tokens,) = checker.tag("The childs didnt sleep with out a lamp.")
    assert [(t.text, t.tag, t.correction) for t in tokens] == [
        ("The", "DT", None),
        ("childs", "NNS", "children"),
        ("didnt", "VBD", "didn't"),
        ("sleep", "VB", None),
        ("with", "IN", "without"),
        ("out", "IN", ""),
        ("a", "DT", None),
        ("lamp", "NN", None),
        (".", ".", None),
    ]


def test_words_of_computing_are_left_alone(checker):
    assert checker.check("We follow semver, and deduplicate the deps in each namespace.") == []


@pytest.mark.parametrize("least", [0.05, 0.4, 0.9])
def test_a_threshold_only_hides_findings(checker, least):
    text = "Their is a dog over their. I wander weather it can here me, or is it to tierd? Its od."
    every, some = (checker.with_options(checks="spelling", min_confidence=p) for p in (0, least))
    assert some.check(text) == [f for f in every.check(text) if f.confidence >= least]


def test_a_known_misspelling_is_recognised_with_spaces_in_it(checker):
    keen = checker.with_options(checks="spelling", min_confidence=0.2)
    (found,) = keen.check("Now a day most people own a phone.")
    assert (found.text, found.suggestions[0].text, found.rule) == ("Now a day", "Nowadays", "split")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("We didnt see it.", "“didn't” is short for “did not”, so it has an apostrophe."),
        ("Im not sure.", "“I'm” is short for “I am”, so it has an apostrophe."),
        ("The womans left.", "This noun has an irregular plural, so use “women”."),
        ("We buyed some bread.", "This verb is irregular, so use “bought”."),
        (
            "She has took my pen.",
            "A verb that goes with “has” is a past participle, so use “taken”.",
        ),
        (
            "It is a very danger place.",
            "“danger” is a noun, but an adjective is needed here: “dangerous”.",
        ),
        (
            "They sold there old house.",
            "“there” is a word too, but “their” fits this sentence better.",
        ),
        ("We had strong rain all day.", "“rain” usually goes with “heavy”, not “strong”."),
        ("The parcel arived today.", "Did you mean “arrived”?"),
    ],
)
def test_a_message_gives_the_reason_where_there_is_one(checker, text, message):
    keen = checker.with_options(checks="spelling,collocation", min_confidence=0.3)
    assert [finding.message for finding in keen.check(text)] == [message]
