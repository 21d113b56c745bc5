import pytest

from gecnn.corpora import Edit, Record
from gecnn.english.papers.training.sets import confusion_sets, wordnet_pairs
from gecnn.english.training.wordlists import WordNet
from gecnn.errors import CorpusError
from gecnn.training.confusions import mine_confusions

# A synset a line: its words, then its pointers as symbol and line number.
SYNSETS = {
    "verb": [
        "get acquire | ~1 ~2",
        "buy purchase pick_up | @0 !3",
        "borrow | @0",
        "sell | !1",
        "bribe buy |",
    ],
    "adj": ["large(a) | &1 !2", "huge | &0", "small | &3 !0", "tiny Wee | &2"],
    "noun": [],
    "adv": [],
}


@pytest.fixture
def wordnet(tmp_path):
    for name, synsets in SYNSETS.items():
        part, data, senses = name[0], ["  1 the licence"], {}
        for number, synset in enumerate(synsets):
            words, links = (side.split() for side in synset.split("|"))
            pointers = " ".join(f"{link[0]} {int(link[1:]):08} {part} 0000" for link in links)
            listed = " ".join(f"{word} 0" for word in words)
            data.append(f"{number:08} 00 {part} {len(words):02x} {listed} 000 {pointers} | gloss")
            for word in words:
                senses.setdefault(word.split("(")[0].lower(), []).append(f"{number:08}")
        index = (f"{w} {part} {len(at)} 0 {len(at)} 0 {' '.join(at)}" for w, at in senses.items())
        (tmp_path / f"data.{name}").write_text("\n".join(data))
        (tmp_path / f"index.{name}").write_text("\n".join(index))
    (tmp_path / "cntlist.rev").write_text("buy%2:40:00:: 1 49\n")
    return WordNet(tmp_path)


def test_links_weigh_by_how_common_their_senses_are(wordnet):
    assert wordnet.synonyms("buy", "v") == pytest.approx({"purchase": 1, "bribe": 0.1})
    assert wordnet.co_hyponyms("buy", "v") == {"borrow": 1}
    assert set(wordnet.relatives("get", "v")) == {"buy", "purchase", "borrow"}
    assert wordnet.synonyms("buy", "n") == wordnet.relatives("zzz", "v") == {}


def test_adjectives_borrow_the_antonyms_of_their_cluster(wordnet):
    assert set(wordnet.antonyms("buy", "v")) == {"sell"}
    assert set(wordnet.antonyms("huge", "a")) == {"small", "tiny"}


def test_a_wordnet_set_has_synonyms_first_and_no_rare_senses(wordnet):
    verbs = ["buy", "borrow", "bribe", "purchase"]
    sets = confusion_sets(wordnet_pairs(wordnet, verbs, 0.3), verbs, 50)
    assert sets["buy"] == ["buy", "purchase", "borrow"]
    assert "bribe" not in sets


def test_a_missing_wordnet_names_its_setting(tmp_path):
    with pytest.raises(CorpusError, match=r"wordnet-base, or set task\.wordnet"):
        WordNet(tmp_path)


def test_only_replacements_of_one_word_in_scope_are_mined():
    marks = [("Make", "RV"), ("make", ""), ("make", "S"), ("make up", "RV"), (None, "RV")]
    rows = [Record("Do it", (Edit(0, 2, fix, kind),)) for fix, kind in [*marks, ("do", "RV")]]
    assert mine_confusions(rows, "RV") == {("do", "make"): 2}
