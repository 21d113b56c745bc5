import math
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gecnn.english.papers.features import Templates
from gecnn.english.papers.frames import FrameConfig, FrameRanker
from gecnn.english.papers.gaps import Gap
from gecnn.english.papers.spaces import cosines
from gecnn.english.papers.training import spaces
from gecnn.english.papers.training.cache import Cache
from gecnn.english.papers.training.clusters import word_clusters
from gecnn.english.papers.training.parsing import ParsedWord, Trees
from gecnn.english.papers.training.text import Text
from gecnn.findings import Query

SENTENCE = st.lists(st.sampled_from("abcd"), min_size=1, max_size=6)


def ranker(sentences, space=None):
    text = Text.collect(sentences).lowered()
    return FrameRanker(
        FrameConfig(5, 0.75, 50, None), text.words, text.ids.astype("u2"), space or {}
    )


@given(st.lists(SENTENCE, min_size=1, max_size=12), SENTENCE, st.integers(0, 5))
def test_frame_costs_are_those_of_the_papers_formulas(sentences, tokens, at):
    at %= len(tokens)
    words = Text.collect(sentences).lowered().words[1:]
    line, lines = ["", *tokens, ""], [["", *row, ""] for row in sentences]
    expected = np.zeros(len(words))
    for first in range(at + 2):
        for last in range(max(at + 2, first + 2), min(first + 5, len(line)) + 1):
            left, right = line[first : at + 1], line[at + 2 : last]
            counts = Counter(
                row[i]
                for row in lines
                for i in range(max(len(left), 1), len(row) - 1)
                if row[i - len(left) : i] == left and row[i + 1 : i + 1 + len(right)] == right
            )
            for i, word in enumerate(words if counts else ()):
                unseen = len(counts) * 0.75 / max(len(words) - len(counts), 1)
                expected[i] -= math.log(
                    (counts[word] - 0.75 if counts[word] else unseen) / counts.total()
                )
    assert ranker(sentences).costs(Gap(tokens, at, tokens[at]))[1:] == pytest.approx(expected)


def test_likeness_to_the_written_word_reranks():
    sentences = [f"{word} rain".split() for word in ["the"] * 3 + ["heavy"] * 2 + ["strong", ","]]
    sentences[-1] += "!?;:-+=%"
    query = [Query("Strong rain", 0, 6)]
    assert [s.text for s in ranker(sentences).suggest(query, 2)[0]] == ["The", "Heavy"]
    # The edge, rain, the, heavy, strong and nine signs.
    vectors = np.array([[0, 0], [1, 0], [1, 0], [0.6, 0.8], [0, 1], *[[0, 0]] * 9], np.float16)
    (found,) = ranker(sentences, {"vectors": vectors}).suggest(query, 50)
    assert [s.text for s in found] == ["Heavy", "The", "Rain"]
    assert sum(s.score for s in found) == pytest.approx(1, abs=1e-3)


def test_the_features_of_a_gap():
    words = "cooks argue with the tired head waiter".split()
    tags = "NNS VBP IN DT JJ NN NN".split()
    names = Templates([3], True, [1, 3], {"waiter": "0110"}).names(words, tags, 1)
    assert names == [
        *("w <S> cooks *V*", "w cooks *V* with", "w *V* with the"),
        *("t <S> NNS *V*", "t NNS *V* IN", "t *V* IN DT"),
        *("Lw cooks", "Lt NNS", "Rw waiter", "Rt NN", "R1 0", "R3 011"),
    ]


def test_neighbours_count_by_position_within_a_sentence():
    text = Text.collect(row.split() for row in ["a x b", "a y b", "b z a", "c"])
    space = spaces.stored(spaces.ppmi(spaces.neighbour_counts(text, len(text.words), 2), 1))
    x, *others = map(text.words.index, "xyzc")
    assert cosines(space, x, np.array(others)) == pytest.approx([1, 0, 0], abs=1e-3)


def test_dependencies_count_by_label_and_direction():
    def tree(dependent, label, head):
        return [ParsedWord(dependent, "", 2, label), ParsedWord(head, "", 0, "root")]

    links = ["Tea obj pour", "milk obj pour", "we nsubj pour", "pour obj like"]
    words = ["", "tea", "milk", "we", "like", "pour"]
    counts = spaces.dependency_counts(Trees.collect(tree(*row.split()) for row in links), words)
    assert counts.sum(1).tolist() == [0, 1, 1, 1, 1, 4]
    space = spaces.stored(spaces.ppmi(counts, 1))
    assert cosines(space, 1, np.array([2, 3, 4])) == pytest.approx([1, 0, 0], abs=1e-3)


def test_words_with_like_neighbours_share_a_cluster(tmp_path):
    rows = [[f"{side}{i}", f"{side}{j}"] for side in "ab" for i in range(40) for j in range(40)]
    clusters = word_clusters(Text.collect(rows).lowered(), 1, 0, Cache(tmp_path))
    assert len({(word[0], path) for word, path in clusters.items()}) == 2
    assert clusters["a0"] != clusters["b0"]


def test_a_cache_tells_inputs_apart_and_survives_damage(tmp_path):
    def cached(value, *inputs):
        return Cache(tmp_path)("step", lambda: {"a": np.array([value])}, *inputs)["a"].item()

    assert [cached(1, "x"), cached(2, "x"), cached(3, np.arange(2))] == [1, 1, 3]
    for path in tmp_path.iterdir():
        path.write_bytes(b"cut")
    assert cached(4, "x") == 4
