"""Many patterns matched in one pass over a sentence.

The automaton is Glushkov's: a state for each `[...]`, which is its condition's bit in the
circuit. All the live states advance together, so nothing is ever tried twice.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise, zip_longest
from typing import NamedTuple

from gecnn.japanese.analysis import Analysis, Word
from gecnn.japanese.patterns import conditions
from gecnn.japanese.patterns.circuit import Circuit
from gecnn.japanese.patterns.conditions import feature, features_of, tests_of
from gecnn.japanese.patterns.syntax import Alternation, Chain, Element, Pattern, captures_of
from gecnn.japanese.phrases import find_phrases

Span = tuple[int, int]
_REMEMBERED = 1 << 15
_LITERAL = feature(conditions.SURFACE, "")
_CLOSERS = frozenset("。.!?」』)]}”’\"'…")
_PLACES = (
    conditions.PHRASE_START,
    conditions.SENTENCE_START,
    conditions.AFTER_SPACE,
    conditions.NOMINAL,
    conditions.ADNOMINAL,
    conditions.PASSIVE,
    conditions.PHRASE_END,
    conditions.SENTENCE_END,
    conditions.LAST,
    conditions.BEFORE_SPACE,
)
_OPENS, _BEGINS, _SPACED, _NOMINAL, _ADNOMINAL, _PASSIVE, _CLOSES, _ENDS, _LAST, _SPACES = (
    1 << i for i in range(len(_PLACES))
)
_AT_END = _CLOSES | _ENDS | _LAST | _SPACES


class Hit(NamedTuple):
    """Spans count words."""

    span: Span
    """From the first captured word to the last; the whole match if the pattern captures none."""
    captures: dict[str, Span]


class _Piece(NamedTuple):
    """Part of a pattern: the states that can begin it and end it, and if it can be left out."""

    firsts: int
    lasts: int
    optional: bool


@dataclass(slots=True, eq=False)
class _State:
    bit: int
    capture: str
    pattern: int
    follows: int = 0
    precedes: int = 0


_Traced = dict[tuple[int, _State | None], dict[str, Span]]


class Scan(NamedTuple):
    """The states that are live after each word."""

    live: list[int]
    runs: dict[int, list[tuple[int, int]]]
    """By their last word, the literals of several words: the first word, and the states."""
    finished: int


class Matcher:
    def __init__(self, patterns: Sequence[Pattern], compounds: frozenset[str]) -> None:
        self._circuit, self._compounds = Circuit(), compounds
        self._by_bit: dict[int, _State] = {}
        self._literals: dict[str, int] = {}
        self._starts = 0
        self._finals: list[int] = []
        self._capturing = [bool(captures_of(pattern)) for pattern in patterns]
        for piece in map(self._build, patterns):
            self._starts |= piece.firsts
            self._finals.append(piece.lasts)
        self._all_finals = sum(self._finals)
        self._stems = {text[:i] for text in self._literals for i in range(1, len(text))}
        self._edges = [
            (field, size)
            for field in (conditions.BEGINNING, conditions.END)
            for size in {len(f) - len(field) - 1 for f in self._circuit.features if f[:2] == field}
        ]
        # Most states lead just to the next one up, which a carry reaches; the others jump.
        self._stepping = self._gaps = self._landings = self._jumping = 0
        states = list(self._by_bit.values())
        for state, above in zip_longest(states, states[1:]):
            if above and state.follows == above.bit:
                self._stepping |= state.bit
                self._gaps |= above.bit - (state.bit << 1)
                self._landings |= above.bit
            elif state.follows:
                self._jumping |= state.bit
        self._place_inputs = lru_cache(None)(self._inputs_of_place)
        self._word_inputs = lru_cache(_REMEMBERED)(self._inputs_of_word)
        self._passed = lru_cache(_REMEMBERED)(self._states_passed)
        self._jumps = lru_cache(_REMEMBERED)(self._states_after)

    def scan(self, text: str, analysis: Analysis) -> Scan:
        words, places = analysis.words, self._places(text, analysis)
        starts, stepping, gaps, jumping = self._starts, self._stepping, self._gaps, self._jumping
        live, expected, seen = [], starts, 0
        runs: dict[int, list[tuple[int, int]]] = {}
        for i, passed in enumerate(map(self._passed, words, places)):
            if words[i].surface in self._stems:
                for last, states in self._runs(words, places, i):
                    runs.setdefault(last, []).append((i, states & expected))
            states = passed & expected
            if i in runs:
                for _, reached in runs[i]:
                    states |= reached
            live.append(states)
            seen |= states
            expected = ((((states & stepping) << 1) + gaps) & self._landings) | starts
            if leaping := states & jumping:
                expected |= self._jumps(leaping)
        return Scan(live, runs, seen & self._all_finals)

    def matched(self, scan: Scan, n_patterns: int) -> list[int]:
        """The numbers of those that match, among the first `n_patterns`."""
        among = (1 << self._finals[n_patterns - 1].bit_length()) - 1
        return sorted({state.pattern for state in self._states(scan.finished & among)})

    def hits(self, scan: Scan, number: int) -> Iterator[Hit]:
        """For each word at which the pattern can end, the match that reaches furthest back."""
        finals = self._finals[number] & scan.finished
        traced: _Traced = {}
        for i, states in enumerate(scan.live if finals else ()):
            for state in self._states(states & finals):
                captures = dict(self._trace(scan, i, state, traced))
                whole = captures.pop("")
                if captures:
                    firsts, lasts = zip(*captures.values(), strict=True)
                    yield Hit((min(firsts), max(lasts)), captures)
                elif not self._capturing[number]:
                    yield Hit(whole, captures)

    def named_places(self, text: str, analysis: Analysis) -> list[list[str]]:
        return list(map(_names, self._places(text, analysis)))

    def _trace(self, scan: Scan, i: int, state: _State | None, traced: _Traced) -> dict[str, Span]:
        """What a path to this state captured. `traced` keeps any step from being taken twice."""
        path = []
        while state and (i, state) not in traced:
            begins = (first for first, states in scan.runs.get(i, ()) if states & state.bit)
            first = next(begins, i)
            path.append((first, i, state))
            earlier = scan.live[first - 1] & state.precedes if first else 0
            i, state = first - 1, next(self._states(earlier), None)
        captures = traced.get((i, state), {})
        for first, last, step in reversed(path):
            names = ("", step.capture)
            grown = {name: (captures.get(name, (first,))[0], last + 1) for name in names}
            captures = traced[last, step] = captures | grown
        return captures

    def _build(self, pattern: Pattern) -> _Piece:
        if isinstance(pattern, Element):
            state = self._circuit.add(pattern.condition)
            self._by_bit[state.bit_length()] = _State(state, pattern.capture, len(self._finals))
            for test in tests_of(pattern.condition):
                for name in () if test.negated else test.features:
                    if name.startswith(_LITERAL):
                        literal = name.removeprefix(_LITERAL)
                        others = self._literals.get(literal)
                        self._literals[literal] = others | state if others else state
            return _Piece(state, state, False)
        if isinstance(pattern, Alternation):
            firsts, lasts, optional = zip(*map(self._build, pattern.parts), strict=True)
            return _Piece(sum(firsts), sum(lasts), any(optional))
        if isinstance(pattern, Chain):
            whole = _Piece(0, 0, True)
            for piece in map(self._build, pattern.parts):
                self._link(whole.lasts, piece.firsts)
                whole = _Piece(
                    whole.firsts | (piece.firsts if whole.optional else 0),
                    piece.lasts | (whole.lasts if piece.optional else 0),
                    whole.optional and piece.optional,
                )
            return whole
        piece = self._build(pattern.part)
        if pattern.many:
            self._link(piece.lasts, piece.firsts)
        return piece._replace(optional=piece.optional or pattern.optional)

    def _link(self, sources: int, targets: int) -> None:
        for state in self._states(sources):
            state.follows |= targets
        for state in self._states(targets):
            state.precedes |= sources

    def _places(self, text: str, analysis: Analysis) -> list[int]:
        """For each word, a bit for each of `_PLACES` that holds."""
        words, spans = analysis
        places: list[int] = []
        for first, last, nominal, adnominal, passive in find_phrases(words, self._compounds):
            places += [nominal * _NOMINAL | adnominal * _ADNOMINAL | passive * _PASSIVE] * (
                last - first
            )
            places[first] |= _OPENS
            places[-1] |= _CLOSES
        if not words:
            return places
        places[0] |= _BEGINS
        places[-1] |= _LAST
        for i in reversed(range(len(words))):
            places[i] |= _ENDS
            if not _CLOSERS.issuperset(words[i].surface):
                break
        if len(text.split(maxsplit=1)) > 1:
            for i, ((_, end), (start, _)) in enumerate(pairwise(spans)):
                if start > end and _is_space(text[end:start], words[i], words[i + 1]):
                    places[i] |= _SPACES
                    places[i + 1] |= _SPACED
        return places

    def _runs(self, words: Sequence[Word], places: list[int], first: int) -> Iterator[Span]:
        """Literals that begin at this word and end at a later one: that word, and the states."""
        text = words[first].surface
        for last in range(first + 1, len(words)):
            text += " " * bool(places[last] & _SPACED) + words[last].surface
            if text in self._literals:
                run = words[first : last + 1]
                whole = run[0]._replace(
                    surface=text,
                    form=run[-1].form,
                    lemma=text.removesuffix(run[-1].surface) + run[-1].lemma,
                    reading="".join(word.reading for word in run),
                )
                place = places[first] & ~_AT_END | places[last] & _AT_END
                yield last, self._passed(whole, place, False) & self._literals[text]
            if text not in self._stems:
                return

    def _states_passed(self, word: Word, place: int, single: bool = True) -> int:
        return self._circuit.evaluate(self._word_inputs(word, single) | self._place_inputs(place))

    def _inputs_of_place(self, place: int) -> int:
        return self._circuit.inputs(_names(place))

    def _inputs_of_word(self, word: Word, single: bool) -> int:
        features = features_of(word)
        features += [conditions.SINGLE] * single
        features += [conditions.LISTED] * (word.lemma in self._compounds)
        for field, size in self._edges:
            edge = word.surface[-size:] if field == conditions.END else word.surface[:size]
            features.append(feature(field, edge))
        return self._circuit.inputs(features)

    def _states_after(self, states: int) -> int:
        after = 0
        for state in self._states(states):
            after |= state.follows
        return after

    def _states(self, bits: int) -> Iterator[_State]:
        """In the order in which they are written."""
        while bits:
            lowest = bits & -bits
            yield self._by_bit[lowest.bit_length()]
            bits ^= lowest


def _names(place: int) -> list[str]:
    return [name for i, name in enumerate(_PLACES) if place >> i & 1]


def _is_space(gap: str, before: Word, after: Word) -> bool:
    """A line that wraps between Japanese characters leaves none."""
    wrapped = "\n" in gap or "\r" in gap
    latin = before.surface[-1].isascii() or after.surface[0].isascii()
    return any(map(str.isspace, gap)) and (latin or not wrapped)
