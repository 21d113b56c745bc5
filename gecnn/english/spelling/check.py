"""The spelling check: findings and tags for sentences as written."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from importlib.resources import files

import torch

from gecnn.english.dialects import DIALECTS, spelt_in
from gecnn.english.spelling.decoding import Doubt, Rival, best_tags, doubts, spread_tags
from gecnn.english.spelling.model import Scored, SpellingModel
from gecnn.english.spelling.passages import Passage, passages
from gecnn.english.spelling.places import Sentence
from gecnn.english.tokens import Span, plain
from gecnn.errors import OptionError
from gecnn.findings import Finding, Suggestion, Token
from gecnn.options import Options
from gecnn.scorers.batches import batched
from gecnn.scorers.calibration import Calibration
from gecnn.storage import Checkpoint

NAME = "spelling"
_BATCH_TOKENS = 13_000
_MOST_SUGGESTIONS = 5
_SHORT_NAME = 6
"""Shorter unknown words beside a slash are taken for parts of a path."""
_JARGON = frozenset(
    files("gecnn.english").joinpath("jargon.txt").read_text("utf-8").partition("\n")[2].split()
)
_MESSAGES = {
    "inflection": "Wrong form. Did you mean “{}”?",
    "derivation": "Wrong form. Did you mean “{}”?",
    "merged": "Write this apart: “{}”.",
    "split": "Write this as one word: “{}”.",
    "en-US": "The American spelling is “{}”.",
    "en-GB": "The British spelling is “{}”.",
}


@dataclass(frozen=True)
class _Verdict:
    """A finding on tokens `first:last` of a passage, and the lattice's change behind it, if any."""

    first: int
    last: int
    finding: Finding
    rival: Rival | None = None


class SpellingCheck:
    def __init__(self, model: SpellingModel, calibration: Calibration) -> None:
        self.model, self.calibration = model, calibration

    @classmethod
    def load(cls, checkpoint: Checkpoint) -> SpellingCheck:
        with checkpoint.reading():
            return cls(
                SpellingModel.load(checkpoint), Calibration(**checkpoint.config["calibration"])
            )

    def find(self, sentences: Sequence[str], options: Options) -> list[list[Finding]]:
        found: list[list[Finding]] = [[] for _ in sentences]
        least_odds = partial(self.calibration.least_odds, least=options.min_confidence)
        for batch in self._batches(sentences, None, options):
            verdicts = self._verdicts(batch, self._score(batch, False, least_odds), options)
            for passage, own in zip(batch, verdicts, strict=True):
                found[passage.source] += (verdict.finding for verdict in own)
        return found

    def marginals(self, sentences: Sequence[str]) -> Iterator[tuple[int, Finding, float, str]]:
        for batch in self._batches(sentences, None, Options()):
            for doubt in doubts(self._score(batch, whole=False), [p.sentence for p in batch]):
                passage = batch[doubt.sentence]
                if verdict := self._judge(passage, doubt, Options(min_confidence=0)):
                    yield passage.source, verdict.finding, doubt.marginal, doubt.kind

    def tag(
        self, sentences: Sequence[str], spans: Sequence[Sequence[Span]], options: Options
    ) -> list[list[Token]]:
        """A token for each span, with offsets within its sentence."""
        if self.model.design.mode == "spelling":
            raise OptionError("this model was trained with scorer.mode=spelling, and has no tags")
        tagged: list[list[Token]] = [[] for _ in sentences]
        for batch in self._batches(sentences, spans, options):
            scored = self._score(batch, whole=True)
            verdicts = self._verdicts(batch, scored, options)
            if self.model.design.mode == "pipeline":
                tags = self._tag_corrected(batch, verdicts)
            else:
                accepted = [v.rival.number for own in verdicts for v in own if v.rival]
                tags = best_tags(scored, [passage.sentence for passage in batch], accepted)
            for passage, own, row in zip(batch, verdicts, tags, strict=True):
                meant = {i: "" for verdict in own for i in range(verdict.first, verdict.last)}
                meant |= {verdict.first: verdict.finding.suggestions[0].text for verdict in own}
                tagged[passage.source] += (
                    Token(passage.text[start:end], start, end, tag, meant.get(i))
                    for i, ((start, end), tag) in enumerate(zip(passage.spans, row, strict=True))
                )
        return tagged

    def _batches(
        self, sentences: Sequence[str], spans: Sequence[Sequence[Span]] | None, options: Options
    ) -> Iterator[list[Passage]]:
        lexicon, dictionary = self.model.parts.lexicon, options.dictionary
        found = (
            passage
            for source, text in enumerate(sentences)
            for passage in passages(
                source, text, spans[source] if spans else None, lexicon, dictionary
            )
        )
        return batched(found, lambda passage: len(passage.sentence.tokens) + 1, _BATCH_TOKENS)

    @torch.no_grad()
    def _score(
        self, batch: list[Passage], whole: bool, least_odds: Callable[[str], float] | None = None
    ) -> Scored:
        mode, sentences = self.model.design.mode, [passage.sentence for passage in batch]
        return self.model.score(
            sentences,
            correct=mode != "tags",
            tag=mode != "pipeline",
            whole=whole,
            least_odds=least_odds,
        )

    @torch.no_grad()
    def _tag_corrected(
        self, batch: list[Passage], verdicts: list[list[_Verdict]]
    ) -> list[list[str]]:
        """The pipeline's second stage, which sees nothing but the corrected words."""
        plans = []
        for passage, own in zip(batch, verdicts, strict=True):
            plan = [(1, [token]) for token in passage.sentence.tokens]
            for v in reversed(own):
                if v.rival:
                    plan[v.first : v.last] = [(v.last - v.first, list(v.rival.option.tokens))]
            plans.append(plan)
        corrected = [Sentence([token for _, meant in plan for token in meant]) for plan in plans]
        scored = self.model.score(corrected, correct=False, tag=True, whole=True)
        return [
            [t for n, meant in plan for t in spread_tags([(m, next(tags)) for m in meant], n)]
            for plan, tags in zip(plans, map(iter, best_tags(scored, corrected, [])), strict=True)
        ]

    def _verdicts(
        self, batch: list[Passage], scored: Scored, options: Options
    ) -> list[list[_Verdict]]:
        """The user's own corrections come first, then the model's, then those of dialect."""
        wanted: list[list[_Verdict]] = [[] for _ in batch]
        if options.dictionary.corrections:
            wanted = [list(self._listed(passage, options)) for passage in batch]
        least_odds = partial(self.calibration.least_odds, least=options.min_confidence)
        for doubt in doubts(scored, [passage.sentence for passage in batch], least_odds):
            if verdict := self._judge(batch[doubt.sentence], doubt, options):
                wanted[doubt.sentence].append(verdict)
        for passage, own in zip(batch, wanted, strict=True) if options.lang in DIALECTS else ():
            own += self._other_dialect(passage, options.lang)
        for own in filter(None, wanted):
            kept: list[_Verdict] = []
            for v in own:
                if all(v.last <= other.first or other.last <= v.first for other in kept):
                    kept.append(v)
            own[:] = sorted(kept, key=lambda verdict: verdict.first)
        return wanted

    def _judge(self, passage: Passage, doubt: Doubt, options: Options) -> _Verdict | None:
        confidence = self.calibration.confidence(doubt.marginal, doubt.kind)
        least = self.calibration.show if options.min_confidence is None else options.min_confidence
        if round(confidence, 4) < least:
            return None
        best = doubt.rivals[0]
        first, last = best.place.first, best.place.last
        start, end = passage.spans[first][0], passage.spans[last - 1][1]
        if any(space in passage.text[start:end] for space in ("\n", "\r", "\t", "  ")):
            return None  # Joining these words would change the layout.
        if passage.text[start:end].lower() in _JARGON and not best.option.habit:
            return None
        scores: dict[str, float] = {}
        for rival in doubt.rivals:
            left, right = (
                passage.spans[rival.place.first][0],
                passage.spans[rival.place.last - 1][1],
            )
            meant = _fit(self._in_dialect(rival.option.text, options.lang), passage, left, right)
            text = passage.text[start:left] + meant + passage.text[right:end]
            if text != passage.text[start:end]:
                scores[text] = scores.get(text, 0) + rival.share * confidence
        if not scores:
            return None
        ranked = sorted(scores.items(), key=lambda item: -item[1])[:_MOST_SUGGESTIONS]
        suggestions = [Suggestion(text, round(score, 4)) for text, score in ranked]
        # A name may be right however close it is to a word, and a derivation changes the grammar.
        safe = ranked[0][1] >= self.calibration.fix and doubt.kind not in ("name", "derivation")
        if passage.is_bound(first, last, "/\\"):
            if not best.place.choices.known and end - start < _SHORT_NAME:
                return None
            safe = False
        rule, confidence = best.option.rule, round(confidence, 4)
        return _verdict(passage, first, last, rule, suggestions, safe, confidence, best)

    def _listed(self, passage: Passage, options: Options) -> Iterator[_Verdict]:
        for first, last, key in passage.runs():
            start, end = passage.spans[first][0], passage.spans[last - 1][1]
            listed = options.dictionary.corrections.get(key, [])
            meant = [_fit(m, passage, start, end) if m.islower() else m for m in listed]
            if meant and passage.text[start:end] not in meant:
                fitted = [Suggestion(text, round(1 / len(meant), 4)) for text in meant]
                yield _verdict(passage, first, last, "dictionary", fitted, len(meant) == 1)

    def _other_dialect(self, passage: Passage, lang: str) -> Iterator[_Verdict]:
        """Words of the dialect that was not chosen. Names, as in `Labour Party`, keep theirs."""
        sentence = passage.sentence
        for i, token in enumerate(sentence.tokens):
            name = token[0].isupper() and (i > 0 or "".join(sentence.tokens[1:2]).istitle())
            meant = self._in_dialect(token, lang)
            if meant == token or name or i in sentence.frozen or passage.is_bound(i, i + 1, "/\\"):
                continue
            if i not in self.model.finder.foreign_tokens(sentence):
                fitted = [Suggestion(_fit(meant, passage, *passage.spans[i]), 1.0)]
                # A hyphenated word may be code, as `background-color` is.
                verdict = _verdict(
                    passage, i, i + 1, lang, fitted, not passage.is_bound(i, i + 1, "-")
                )
                yield _Verdict(i, i + 1, replace(verdict.finding, rule="dialect"))

    def _in_dialect(self, word: str, lang: str) -> str:
        return spelt_in(word, lang, self.model.parts.lexicon)


def _verdict(
    passage: Passage,
    first: int,
    last: int,
    rule: str,
    suggestions: list[Suggestion],
    safe: bool,
    confidence: float = 1.0,
    rival: Rival | None = None,
) -> _Verdict:
    text, meant = passage.written(first, last), suggestions[0].text
    misspelt = rule == "split" and "".join(text.lower().split()) != meant.lower()
    finding = Finding(
        start=passage.spans[first][0],
        end=passage.spans[last - 1][1],
        text=text,
        check=NAME,
        rule=rule,
        message=_MESSAGES.get("" if misspelt else rule, "Did you mean “{}”?").format(meant),
        confidence=confidence,
        safe=safe,
        suggestions=suggestions,
    )
    return _Verdict(first, last, finding, rival)


def _fit(meant: str, passage: Passage, start: int, end: int) -> str:
    """`meant` with the capitals of the text that it replaces, and the sentence's apostrophes."""
    written = plain(passage.text[start:end])
    if written.isupper() and len(written) > 1:
        meant = meant.upper()
    elif written[0].isupper():
        meant = meant[0].upper() + meant[1:]
    nearby = passage.text[passage.spans[0][0] : passage.spans[-1][1]]
    return meant.replace("'", "’") if "’" in nearby or "“" in nearby else meant
