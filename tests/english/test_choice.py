import json

import pytest

import gecnn
from gecnn.english.choice.trigrams import article
from gecnn.pipeline.models import load_check
from gecnn.pipeline.storage import open_task


def suggest(checker, marked, **options):
    start, end = marked.index("["), marked.index("]") - 1
    text = marked.replace("[", "").replace("]", "")
    return [s.text for s in checker.suggest(text, start, end, **options)]


def fixes(checker, text):
    return [(f.check, f.text, f.suggestions[0].text) for f in checker.check(text)]


@pytest.mark.parametrize(
    ("marked", "meant"),
    [
        ("My uncle [did] a serious mistake at work.", "made"),
        ("She always [says] lies about her age.", "tells"),
        ("We [did] such a very serious stupid mistake.", "made"),
        ("The nurse [got] a photo of the baby.", "took"),
        ("We [got] the station just before midnight.", "reached"),
        ("[Saying] the truth is not always easy.", "Telling"),
        ("My uncle [did] a serius mistaek at work.", "made"),
    ],
)
def test_a_verb_is_ranked_in_the_form_of_its_place(checker, marked, meant):
    assert meant in suggest(checker, marked, check="verb", top=2)


def test_suggestions_fit_the_article_and_never_reverse_the_meaning(checker):
    words = suggest(checker, "It was an [important] day for the whole town.", top=50)
    assert len(words) > 5
    assert {article(word) for word in words} == {"an"}
    assert not {"important", "unimportant"} & {*words}
    assert "weak" not in suggest(checker, "He is a [strong] smoker.", top=200)


def test_a_modal_verb_gets_the_other_modals_unless_it_is_a_noun(checker):
    modals = {"can", "could", "may", "might", "shall", "should", "will", "would"}
    words = suggest(checker, "If I had wings, I [must] fly home.", check="verb", top=50)
    assert set(words[:5]) < modals < set(words)
    assert {"would", "could"} & set(words[:2])
    for noun in ("He opened a [can] of beans.", "[May] is warm.", "[Will] Smith sang."):
        assert suggest(checker, noun)[0].lower() not in modals


def test_a_function_word_gets_other_function_words(checker):
    assert suggest(checker, "The result depends [of] the weather.")[0] == "on"
    assert "while" in suggest(checker, "He fell asleep [during] he was reading.", top=2)


def test_a_checkpoint_of_the_first_release_still_ranks_modal_verbs(first_release):
    old = gecnn.load(first_release / "gecnn" / "checkpoints" / "fast", checks="verb")
    words = suggest(old, "If I had wings, I [must] fly home.", check="verb", top=3)
    assert {"would", "could"} < set(words)
    assert suggest(old, "My uncle [did] a serious mistake.", check="verb")[0] == "made"


def test_a_wrong_pairing_holds_beyond_of_as_far_as_the_noun_before_takes_it():
    collocations = load_check(open_task("fast", "verb")).model.reader.collocations

    def tie(words):
        return collocations.tie(frozenset(["mistake"]), "after", words.split(), 0)

    assert tie("do silly mistakes") == 1
    assert 1 > tie("do a number of mistakes") > 5 * tie("do a dance of mistakes") > 0
    assert tie("do a lot of mistakes") > 0.3
    assert tie("do a dance with mistakes") == 0


def test_the_register_tells_everyday_writing_from_edited_prose():
    reader = load_check(open_task("fast", "verb")).model.reader
    texts = "I like to play with my friends .", "The committee ratified the federal statute ."
    sentences = [text.split() for text in texts]
    reading = reader.shared.encoder.read(sentences)
    everyday, edited = reader.register.of(reading, reader.columns.of(sentences, reading).sources)
    assert everyday > 0 > edited


@pytest.mark.parametrize(
    "marked", ["He [flurbed] the door.", "Well[,] yes.", "[42]", "I [m\ud800ade] it."]
)
def test_anything_gets_an_answer(checker, marked):
    assert suggest(checker, marked)


@pytest.mark.parametrize("place", [(3, 3), (-1, 2), (2, 99), ("0", 2)])
def test_a_place_outside_the_text_is_refused(checker, place):
    with pytest.raises(gecnn.InputError, match="no slice"):
        checker.suggest("He ran.", *place)


def test_check_points_at_wrong_choices_in_mended_text(checker):
    assert fixes(checker, "I did a mistake in the test.") == [("verb", "did", "made")]
    assert fixes(checker, "The strong rain flooded the road.") == [
        ("collocation", "strong", "heavy")
    ]
    assert fixes(checker, "Yesterdy I did a mistak.") == [
        ("spelling", "Yesterdy", "Yesterday"),
        ("verb", "did", "made"),
        ("spelling", "mistak", "mistake"),
    ]


def test_arcs_add_and_drop_a_preposition(checker):
    verbs = checker.with_options(checks="verb", min_confidence=0.2)
    assert fixes(verbs, "We discussed about the plan.") == [
        ("verb", "discussed about", "discussed")
    ]
    assert fixes(verbs, "He likes to listen the radio.") == [("verb", "listen", "listen to")]


def test_word_choice_is_fixed_only_on_request(checker):
    text = "I did a mistake in the test."
    assert checker.correct(text) == text
    assert checker.with_options(unsafe_fixes=True).correct(text) == text.replace("did", "made")


def test_a_lower_confidence_shows_more(checker):
    text = "They got a big knowledge of the history and passed a funny time in the travel."
    counts = [len(checker.with_options(min_confidence=p).check(text)) for p in (0.95, 0.02)]
    assert counts[0] < counts[1]


def test_the_command_answers_each_line_in_order(gecnn_cli, tmp_path):
    rows = [
        {"text": "I did a mistake.", "start": 2, "end": 5},
        {"text": "zzq", "start": 0, "end": 3},
    ]
    (tmp_path / "in.jsonl").write_text("\n".join(map(json.dumps, rows)))
    status, out, _ = gecnn_cli("suggest", "--input", "in.jsonl", "--format", "jsonl", "--top", "3")
    first, second = map(json.loads, out.splitlines())
    assert (status, first["suggestions"][0]["text"], len(second["suggestions"])) == (0, "made", 3)
    assert "made" in gecnn_cli("suggest", "I [did] a mistake.")[1].splitlines()[0]


@pytest.mark.parametrize(
    ("arguments", "stdin"),
    [
        (["No brackets."], b""),
        (["[Two] of [them]."], b""),
        ([], b""),
        (["--input", "-"], b'{"text": "Hi", "start": 1, "end": 9}'),
        (["--input", "-"], b"[1]"),
    ],
)
def test_the_command_refuses_in_one_line(gecnn_cli, arguments, stdin):
    status, out, err = gecnn_cli("suggest", *arguments, stdin=stdin)
    assert (status, out, err.count("\n")) == (2, "", 1)


def test_a_japanese_word_has_no_english_rivals(checker):
    assert suggest(checker, "[牛乳]を飲む。") == []


def test_a_label_is_no_article(checker):
    assert "offers" in suggest(checker, "Plan A [gives] us more time.", check="verb")
    assert [article(word) for word in ("usable", "unanimous", "unusual", "honest")] == [
        "a",
        "a",
        "an",
        "an",
    ]


ESSAY = [
    "They got a big knowledge of the history and passed a funny time in the travel.",
    "I did a mistake, and the strong rain made that we discussed about the plan.",
    "She said me a lie and did a photo.",
    "He likes to listen the radio and see the television.",
    "Yes",
]


@pytest.mark.parametrize("name", ["verb", "collocation"])
@pytest.mark.parametrize("least", [0.1, 0.3, 0.6])
def test_a_threshold_only_hides_findings(checker, name, least):
    text = " ".join(ESSAY)
    every, some = (checker.with_options(checks=name, min_confidence=p) for p in (0, least))
    assert some.check(text) == [f for f in every.check(text) if f.confidence >= least]


def test_word_choice_does_not_depend_on_the_sentences_around(checker):
    every = checker.with_options(min_confidence=0)
    assert list(every.check_many(ESSAY)) == [every.check(text) for text in ESSAY]
