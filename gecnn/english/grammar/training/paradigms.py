"""The table of inflections, from LemmInflect."""

from __future__ import annotations

import math

from gecnn.english.grammar.forms import Paradigms
from gecnn.english.grammar.operations import SMALL_IDS, WORD_CLASSES
from gecnn.english.lexicon import Lexicon
from gecnn.english.training.families import inflections

_LEAST_FREQUENCY = 8
_VERB_TAGS = ("VB", "VBZ", "VBD", "VBN", "VBG")


def build_paradigms(lexicon: Lexicon) -> Paradigms:
    def frequency(word: str) -> float:
        return lexicon[word].frequency * (1 - lexicon[word].capitals)

    def cell(words: tuple[str, ...]) -> str:
        return " ".join(sorted(filter(str.isalpha, words), key=frequency, reverse=True))

    common = (w for w in lexicon.words[: lexicon.n_targets] if frequency(w) >= _LEAST_FREQUENCY)
    tables, rows = inflections(filter(str.isalpha, common)), []
    for lemma in filter(str.isalpha, tables):
        forms = tables[lemma]
        if len(lemma) < 2 or not lemma.islower():
            continue
        # Uncountable nouns keep their regular plural, which is the error.
        plurals = cell(tuple(word for word in forms.get("NNS", ()) if word != lemma))
        if plurals and lemma not in SMALL_IDS:
            rows.append([lemma, plurals])
        pasts, participles = forms.get("VBD", ()), forms.get("VBN", ())
        if not participles or {*pasts} & {*participles}:  # Then `dreamt` serves as both too.
            forms = forms | {"VBN": tuple(dict.fromkeys(participles + pasts))}
        verb = [cell(forms.get(tag, ())) for tag in _VERB_TAGS]
        # Only `be` has more forms than a row holds. They are small words, and so are the modals.
        irregular = len(forms.get("VBP", ())) > 1
        if all(verb) and not irregular and WORD_CLASSES.get(lemma, "auxiliary") == "auxiliary":
            rows.append([lemma, *verb[1:]])
    return Paradigms(
        sorted(rows, key=lambda row: math.fsum(map(frequency, {*" ".join(row).split()})))
    )
