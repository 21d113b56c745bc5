"""Each check's generated errors, as records."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from random import Random
from typing import cast

from gecnn.checks import Check
from gecnn.corpora import Edit, Record
from gecnn.english.choice.check import ChoiceCheck
from gecnn.english.spelling.check import SpellingCheck
from gecnn.english.tokens import tokenize
from gecnn.japanese.analysis import normalise
from gecnn.japanese.mistype.check import MistypeCheck
from gecnn.training.english.choice.errors import Errors, roughened
from gecnn.training.english.examples import Example, join_tokens
from gecnn.training.english.slips import SlipMaker
from gecnn.training.japanese.errors import ErrorRates, particle_errors
from gecnn.training.japanese.mistype.material import single_slips
from gecnn.training.japanese.mistype.slips import Slips
from gecnn.training.runs import Config

_Maker = Callable[[Check, Sequence[str], Sequence[Record], Config, Random], Iterator[Record]]


def _spelling(
    check: Check, text: Sequence[str], _: object, task: Config, random: Random
) -> Iterator[Record]:
    model = cast(SpellingCheck, check).model
    slips = SlipMaker(model.parts.lexicon, model.tables.confusions, task["slips"])
    for line in text:
        spoilt = slips.spoil(Example(tokenize(line)), random, 1.0)
        for first, last, meant in spoilt.fixes[:1]:
            record = _record(spoilt.tokens, first, last, meant or ())
            # The other slips stay as noise, and a finding on them counts neither way.
            others = (_record(spoilt.tokens, *fix[:2], ()).edits[0] for fix in spoilt.fixes[1:])
            yield record._replace(edits=(*record.edits, *(e._replace(fix=None) for e in others)))


def _choice(
    check: Check, text: Sequence[str], _: object, task: Config, random: Random
) -> Iterator[Record]:
    errors = Errors.in_text(cast(ChoiceCheck, check).model.examiner, text, random)
    slips = [*errors.confusions(len(text), task["unlisted"]), *errors.prepositions(len(text) // 20)]
    return (_record(tokens, at, at + size, meant) for tokens, at, size, meant in slips)


def _particle(
    _: Check, text: Sequence[str], real: Sequence[Record], task: Config, random: Random
) -> Iterator[Record]:
    rates = ErrorRates(map(particle_errors, real), task["smoothing"], task["kana_rate"])
    return (record for line in text if (record := rates.spoil(line, 1.0, random)).edits)


def _mistype(
    check: Check, text: Sequence[str], real: Sequence[Record], _: Config, random: Random
) -> Iterator[Record]:
    lines = [normalise(line)[0] for line in text]
    model, seen = cast(MistypeCheck, check).model, [s for row in real for s in single_slips(row)]
    slips = Slips(model.reader.homophones, model.loanwords, lines, seen)
    for typed, mends in (slips.spoil(line, 1, random) for line in lines):
        yield from (Record(typed, (Edit(*mend),)) for mend in mends)


def rough_lines(check: Check, text: Sequence[str], random: Random) -> list[str]:
    """With errors of grammar, and none of word choice."""
    examiner = cast(ChoiceCheck, check).model.examiner
    return [_written(roughened(tokenize(line), examiner, random)) for line in text]


def _record(tokens: Sequence[str], first: int, last: int, meant: Sequence[str]) -> Record:
    typed, end = _written(tokens[first:last]), len(_written(tokens[:last]))
    return Record(_written(tokens), (Edit(max(end - len(typed), 0), end, join_tokens(meant)),))


def _written(tokens: Sequence[str]) -> str:
    text = join_tokens(tokens)
    for sign in ".,;:!?)":
        text = text.replace(f" {sign}", sign)
    return text


MAKERS: dict[str, _Maker] = {
    "spelling": _spelling,
    "particle": _particle,
    "mistype": _mistype,
    "collocation": _choice,
    "verb": _choice,
}
