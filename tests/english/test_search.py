from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from rapidfuzz.distance import OSA

from gecnn._native.lexicon import Channel, Index, Strings, best_near

words = st.text("abc'", max_size=7).map(str.encode)
sides = st.text("abc", max_size=3).map(str.encode)


@given(st.lists(words, max_size=30), words.filter(len), st.integers(0, 4))
def test_search_equals_a_plain_scan(strings, query, limit):
    rows, distances = Index(strings).near(query, limit)
    every = enumerate(OSA.distance(query, string) for string in strings)
    assert dict(zip(rows, distances, strict=True)) == {i: d for i, d in every if d <= limit}


@given(st.lists(st.tuples(words, words), max_size=30), words.filter(len), st.booleans())
def test_the_likeliest_are_ranked_by_prior_less_both_distances(pairs, query, strict):
    priors, indexes = np.arange(len(pairs)) % 4 / 2, [Index([p[i] for p in pairs]) for i in (0, 1)]
    search = query, 2, query, 1, 20, strict, 5
    found, again = best_near(indexes[0], 2.5, indexes[1], 1.5, priors, [search, search])
    edits = [(min(OSA.distance(query, a), 3), min(OSA.distance(query, b), 2)) for a, b in pairs]
    ranked = sorted(
        (2.5 * a + 1.5 * b - priors[i], i)
        for i, (a, b) in enumerate(edits)
        if (a, b) != (3, 2) and i < 20 and (a == 1 or not strict)
    )
    assert found == again == [i for _, i in ranked[:5]]


@given(st.lists(st.text("aé猫 ", max_size=3), unique=True), st.text("aé猫 \ud800", max_size=5))
def test_strings_find_what_a_list_does(listed, text):
    strings = Strings("".join(f"{item}\n" for item in listed).encode())
    assert list(strings) == listed
    assert [strings.find(item) for item in listed] == list(range(len(listed)))
    assert (strings.find(text) >= 0) == (text in listed)
    assert strings.find_all([text, *listed]).tolist() == [strings.find(text), *range(len(listed))]
    cuts = [i for i in range(1, len(text)) if {text[:i], text[i:]} <= set(listed[:8])]
    assert strings.cuts(text, 8) == cuts
    runs = strings.find_runs(["a", text], np.array([[0, 1], [1, 1]]), " ")
    assert runs.tolist() == [strings.find(f"a {text}"), strings.find(f"{text} {text}")]


@given(st.lists(st.tuples(sides, sides, st.integers(1, 12)), max_size=12), words, words)
def test_channel_finds_the_cheapest_cut(rules, typed, meant):
    rules = [rule for rule in rules if rule[0] != rule[1]]

    @cache
    def cheapest(m, t):
        steps = [*rules, (m[:1], b"", 9), (b"", t[:1], 9), (m[:1], t[:1], 9 * (m[:1] != t[:1]))]
        steps += [(m[:2], m[:2][::-1], 9)] * (len(m) > 1)
        fitting = [(a, b, c) for a, b, c in steps if a + b and m.startswith(a) and t.startswith(b)]
        return min((c + cheapest(m[len(a) :], t[len(b) :]) for a, b, c in fitting), default=0)

    one, other = typed.decode(), meant.decode()
    found = Channel(rules, 9).prices([one, one, other], [[other, one], [], [one]], "", "a")
    pairs = [(meant, typed), (typed, typed), (typed, meant)]
    assert found.tolist() == [cheapest(m + b"a", t + b"a") for m, t in pairs]


def test_overlong_strings_match_nothing():
    long = b"a" * 1000
    assert len(Index([long, b"a"]).near(long, 2)[0]) == 0
    assert Channel([], 1).prices(["a", "a" * 99], [["a" * 99], ["a"]], "", "").min() == np.inf
    with pytest.raises(ValueError, match="at most"):
        Channel([(long, b"", 1.0)], 1)
