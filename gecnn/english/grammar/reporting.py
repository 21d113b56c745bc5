"""Grammar's edits in the writer's terms: with the spaces, capitals and clitics of the text."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from gecnn.documents.edits import Edit
from gecnn.english.dialects import spelt_in
from gecnn.english.grammar.candidates import GrammarProposer
from gecnn.english.grammar.messages import Explanation
from gecnn.english.grammar.operations import WORD_CLASSES, capitalised
from gecnn.english.grammar.rules import Diagnosed, Diagnosis, GrammarEdit, exclusions
from gecnn.english.grammar.syntax import TaggedSentence
from gecnn.english.passages import Passage
from gecnn.english.tokens import CLITICS, cased_like, plain
from gecnn.pipeline.checks import Correction
from gecnn.pipeline.detections import Detection
from gecnn.pipeline.lattices import EditLattices
from gecnn.pipeline.options import Options

_MOST_SUGGESTIONS = 3
_JOINERS = "/\\-_.=&+"
_OPENERS = '(["“‘'
_RARE_DOUBLING = -2.0
"""Nats against chance. Words that double more readily may be right: `that that`, `had had`."""
_AFTER_ARTICLE = ("NN", "NNP", "JJ", "JJR", "RB", "VBN")
_AFTER_I = ("VBP", "VBD", "MD")


class GrammarProposal:
    def __init__(
        self,
        lattices: EditLattices,
        groups: Sequence[Diagnosed],
        passages: Sequence[Passage],
        options: Options,
        proposer: GrammarProposer,
    ) -> None:
        self.lattices, self._passages = lattices, passages
        self._writer = GrammarWriter(options, proposer)
        self._rows = [
            (own, edit, diagnosis)
            for own in groups
            for edit, diagnosis in zip(own.edits, own.diagnoses, strict=True)
        ]
        self._excluded: set[tuple[int, GrammarEdit]] = set()

    def kind(self, detection: Detection) -> str:
        return self._rows[detection.edits[0]][2].kind

    def describe(self, detection: Detection, confidence: float) -> Correction | None:
        own, lead, diagnosis = self._rows[detection.edits[0]]
        passage = self._passages[own.number]
        if (own.number, lead) in self._excluded:
            return None
        if not (best := self._writer.correction(passage, own.sentence, lead, diagnosis)):
            return None
        # Two edits that share no path may both pass the threshold. The likelier comes first.
        for pair in exclusions(own.edits, own.diagnoses):
            if lead in (edits := [own.edits[i] for i in pair]):
                self._excluded.update((own.number, edit) for edit in edits)
        text, start, end, suggestions = passage.text, best.start, best.end, []
        for row, share in zip(detection.edits, detection.shares, strict=True):
            edit = self._writer.in_text(self._rows[row][1], passage)
            if edit and start <= edit.start and edit.end <= end:
                suggestions.append(
                    (text[start : edit.start] + edit.text + text[edit.end : end], share)
                )
        return best._replace(suggestions=suggestions[:_MOST_SUGGESTIONS])


class GrammarWriter:
    def __init__(self, options: Options, proposer: GrammarProposer) -> None:
        self._options, self._proposer = options, proposer
        self._shared = proposer.operations.shared

    def correction(
        self, passage: Passage, sentence: TaggedSentence, edit: GrammarEdit, diagnosis: Diagnosis
    ) -> Correction | None:
        """With this edit as its one suggestion."""
        if not (own := self.in_text(edit, passage)):
            return None
        meant = self._word(edit, passage).text if edit.typed and edit.meant else edit.meant
        written = partial(_written, passage)
        explanation = Explanation(
            edit, diagnosis, sentence, written, meant, self._proposer.operations
        )
        fixable = self._options.unsafe_fixes or self._is_beyond_taste(sentence, edit, diagnosis)
        return Correction(
            passage.source,
            own.start,
            own.end,
            diagnosis.rule,
            [(own.text, 1.0)],
            fixable and "\n" not in passage.text[own.start : own.end],
            explanation.message(),
        )

    def _is_beyond_taste(
        self, sentence: TaggedSentence, edit: GrammarEdit, diagnosis: Diagnosis
    ) -> bool:
        ngram = self._shared.ngram
        word, following = sentence.word(edit.at), edit.at + 1
        if diagnosis.rule == "doubled":
            doubling = ngram.score(f"{word} {word}") - 2 * ngram.score(word)
            return word in WORD_CLASSES and edit.typed == word and doubling < _RARE_DOUBLING
        # Both `a` and `i` also name variables, which other words follow.
        if diagnosis.kind == "a or an":
            token = "".join(sentence.tokens[following : following + 1])
            # Dialects differ on the `h` of `herb` and `historic`, and readers on abbreviations.
            plain_sound = token.islower() and token[0] != "h" and self._proposer.indefinite(token)
            letter = edit.typed == "A" and edit.at > 0
            return bool(plain_sound) and not letter and sentence.tag(following) in _AFTER_ARTICLE
        return edit.meant == "I" and sentence.tag(following) in _AFTER_I

    def in_text(self, edit: GrammarEdit, passage: Passage) -> Edit | None:
        """None where the token is a part of something else, or the window begins mid-sentence."""
        (at, typed, meant), text, spans = edit, passage.text, passage.spans
        start, end = spans[at]
        if at == 0 and start > 0:
            return None
        if not typed:
            return self._inserted(edit, passage)
        if typed.isalpha() and passage.is_bound(start, end, _JOINERS):
            return None
        if typed.lower() == meant.lower() and text[start:end] != typed:
            return None  # The writer's capitals were calmed.
        following = text[slice(*spans[at + 1])] if at + 1 < len(spans) else ""
        if meant == "." and following:
            return Edit(
                start,
                spans[at + 1][1],
                "." + (text[end : spans[at + 1][0]] or " ") + capitalised(following),
            )
        if meant:
            return self._word(edit, passage)
        if typed.lower() in CLITICS or not typed.isalpha():
            return Edit(
                start, end, " " * (text[start - 1].isalnum() and text[end : end + 1].isalnum())
            )
        if at == 0 and following and typed[0].isupper():
            return Edit(
                start, spans[1][1], capitalised(following) if following.islower() else following
            )
        if text[end : end + 1] == " ":
            return Edit(start, end + 1, "")
        return Edit(start - (text[start - 1 : start] == " "), end, "")

    def _inserted(self, edit: GrammarEdit, passage: Passage) -> Edit | None:
        (at, _, meant), text, spans = edit, passage.text, passage.spans
        start, end = spans[at]
        following, left = text[start:end], spans[at - 1][1] if at else 0
        if at == 0:
            if not following[0].isupper():
                return Edit(start, start, f"{meant} ")
            entry = self._shared.lexicon[following.lower()]
            ordinary = following.istitle() and entry.known and entry.capitals < 0.5
            return Edit(
                start, end, f"{capitalised(meant)} {following.lower() if ordinary else following}"
            )
        if not meant.isalpha():
            if left == start or not (text[left - 1].isalnum() or text[left - 1] in ")`%"):
                return None
            if meant == ".":
                return Edit(left, end, "." + text[left:start] + capitalised(following))
            return Edit(left, left, meant.replace("'", "’") if "’" in text else meant)
        meant = meant.upper() if text.isupper() else meant
        if left < start or text[left - 1] in _OPENERS:
            return Edit(start, start, f"{meant} ")
        return Edit(left, left, f" {meant}") if following in ",.;:?!" else None

    def _word(self, edit: GrammarEdit, passage: Passage) -> Edit:
        """The replacement of a whole written word, so that `don't` becomes `doesn't`."""
        at, typed, meant = edit
        start, end = passage.spans[at]
        written = _written(passage, at)
        if typed.lower() != meant.lower():
            meant = spelt_in(meant, self._options.lang, self._shared.lexicon)
            meant = cased_like(meant, passage.text[start:end]) if typed != "I" else meant
        return Edit(start, start + len(written), meant + written[end - start :])


def _written(passage: Passage, at: int) -> str:
    """The word that a token is a part of."""
    spans = passage.spans

    def clings(i: int) -> bool:
        return (
            0 < i < len(spans)
            and spans[i - 1][1] == spans[i][0]
            and plain(passage.text[slice(*spans[i])]).lower() in CLITICS
        )

    return passage.text[slice(*passage.extent(at - clings(at), at + 1 + clings(at + 1)))]
