from functools import cache

import pytest
from hypothesis import given
from hypothesis import strategies as st
from rapidfuzz.distance import OSA

from gecnn._native.lexicon import Channel, Index

words = st.text("abc'", max_size=7).map(str.encode)
sides = st.text("abc", max_size=3).map(str.encode)


@given(st.lists(words, max_size=30), words.filter(len), st.integers(0, 4))
def test_search_equals_a_plain_scan(strings, query, limit):
    rows, distances = Index(strings).near(query, limit)
    every = enumerate(OSA.distance(query, string) for string in strings)
    assert dict(zip(rows, distances, strict=True)) == {i: d for i, d in every if d <= limit}


@given(st.lists(st.tuples(sides, sides, st.integers(1, 12)), max_size=12), words, words)
def test_channel_finds_the_cheapest_cut(rules, typed, meant):
    rules = [rule for rule in rules if rule[0] != rule[1]]

    @cache
    def cheapest(m, t):
        steps = [*rules, (m[:1], b"", 9), (b"", t[:1], 9), (m[:1], t[:1], 9 * (m[:1] != t[:1]))]
        steps += [(m[:2], m[:2][::-1], 9)] * (len(m) > 1)
        fitting = [(a, b, c) for a, b, c in steps if a + b and m.startswith(a) and t.startswith(b)]
        return min((c + cheapest(m[len(a) :], t[len(b) :]) for a, b, c in fitting), default=0)

    assert Channel(rules, 9).costs(typed, [meant]).tolist() == [cheapest(meant, typed)]


def test_overlong_strings_match_nothing():
    long = b"a" * 1000
    assert len(Index([long, b"a"]).near(long, 2)[0]) == 0
    assert Channel([], 1).costs(b"a", [long]).tolist() == [float("inf")]
    with pytest.raises(ValueError, match="at most"):
        Channel([(long, b"", 1.0)], 1)
