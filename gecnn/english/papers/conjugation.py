"""The forms of a closed list of verbs."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

VERB_TAGS = ("VB", "VBP", "VBZ", "VBD", "VBN", "VBG")


class Conjugation:
    def __init__(self, rows: Iterable[Sequence[str]]) -> None:
        """Rows of lemma, tag and form. Of rival readings or spellings, the first is preferred."""
        self.rows = list(rows)
        self._forms: dict[tuple[str, str], str] = {}
        self._readings: dict[str, list[tuple[str, str]]] = {}
        for lemma, tag, form in self.rows:
            self._forms.setdefault((lemma, tag), form)
            self._readings.setdefault(form, []).append((lemma, tag))

    def __contains__(self, form: str) -> bool:
        return form in self._readings

    def read(self, form: str, tag: str) -> tuple[str, str]:
        """The lemma and the tag of a known form: `tag`, unless the form cannot have it."""
        readings = self._readings[form]
        return next((reading for reading in readings if reading[1] == tag), readings[0])

    def form(self, lemma: str, tag: str) -> str:
        return self._forms[lemma, tag]
