"""Links from a word as typed to the related words that may have been meant."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from importlib.resources import files
from itertools import permutations, product

from rapidfuzz.distance import Prefix

from gecnn.english.lexicon import CLASS_BITS, Kin
from gecnn.english.spelling.edits import Habit
from gecnn.english.training.wordlists import Scowl, WordNet
from gecnn.errors import import_extra

Forms = dict[str, dict[str, tuple[str, ...]]]
"""For each lemma, its forms by Penn tag."""
Link = tuple[str, str, Kin]

_COMMON = 30
_MOST_DERIVED = 5
_AUXILIARIES = ("be", "can", "may", "must", "ought", "shall", "will")
_ENDINGS = {
    "NNS": ("s", "es"),
    "VBZ": ("s", "es"),
    "VBG": ("ing",),
    "JJR": ("er",),
    "JJS": ("est",),
}
_ENDINGS |= {"VBD": ("ed",), "VBN": ("ed",)}
# The rules would pair these with words that mean something else.
_OTHER_WORDS = re.compile(r"(?:ap+)?pris(?:e[ds]?|ing)|manilla|louvre|.*'s")
# British on the left. A rule counts only where SCOWL lists its result as American.
_DIALECT_RULES = [
    Habit(american, british)
    for british, american in (
        pair.split(">")
        for pair in "our>or is>iz ys>yz re$>er$ res$>ers$ red$>ered$ ring$>ering$ ll>l l>ll "
        "ae>e oe>e "
        "enc>ens tis>tic ogue>og mme>m que>ck grey>gray ^tyre>^tire ough>ow inium>inum oul>ol "
        "geing>ging gement>gment eable>able ^scep>^skep ^pyj>^paj ^kerb>^curb ^cos>^coz ^mous>^mus "
        "llery>lry ^aero>^air oeuvre>euver rey>ry".split()
    )
]


def inflections(words: Iterable[str]) -> Forms:
    lemminflect = import_extra("recipes", "lemminflect")
    lemmas = {
        m for word in words for found in lemminflect.getAllLemmas(word).values() for m in found
    }
    return {lemma: dict(lemminflect.getAllInflections(lemma)) for lemma in sorted(lemmas)}


def word_classes(forms: Forms, wordnet: WordNet) -> dict[str, int]:
    tagged = [
        (w, tag) for table in forms.values() for tag, words in table.items() for w in words[:2]
    ]
    for part, tag in (("n", "NN"), ("v", "VB"), ("a", "JJ"), ("r", "RB")):
        tagged += [(word, tag) for word in wordnet.words[part]]
    classes: dict[str, int] = {}
    for word, tag in tagged:
        if tag in CLASS_BITS and (tag != "NNS" or word not in forms or word.endswith("s")):
            classes[word] = classes.get(word, 0) | 1 << CLASS_BITS[tag]
    return classes


def all_links(
    forms: Forms, scowl: Scowl, wordnet: WordNet, counts: Mapping[str, int]
) -> list[Link]:
    """`counts` holds the words that may be suggested. A pair keeps its last kind here."""
    found = (
        *_derivations(forms, wordnet, counts),
        *_misinflections(forms, counts),
        *_confusables(),
    )
    kinds = {
        (typed, meant): kind for typed, meant, kind in found if meant in counts and typed != meant
    }
    for table in forms.values():
        for tag in ("VBD", "VBN", "VBG"):
            right = [w for w in table.get(tag, ()) if counts.get(w, 0) >= 5 and w not in forms]
            kinds |= {pair: Kin.VARIANT for pair in permutations(right, 2) if pair not in kinds}
    kinds |= {(typed, meant): kind for typed, meant, kind in _dialects(scowl)}
    return [
        (*pair, kind) for pair, kind in kinds.items() if re.fullmatch("[a-z' ]+", "".join(pair))
    ]


def _confusables() -> Iterator[Link]:
    for line in files(__package__).joinpath("confusables.txt").read_text("utf-8").splitlines():
        for group in [] if line.startswith("#") else line.split():
            yield from ((*pair, Kin.CONFUSABLE) for pair in permutations(group.split("/"), 2))


def _misinflections(forms: Forms, counts: Mapping[str, int]) -> Iterator[Link]:
    for lemma, table in forms.items():
        if counts.get(lemma, 0) < _COMMON or lemma in _AUXILIARIES:
            continue
        real = {word for words in table.values() for word in words if counts.get(word, 0) >= 3}
        for tag, endings in _ENDINGS.items():
            right = [word for word in table.get(tag, ()) if word in real]
            right = [word for word in right if word != lemma] or right
            # The regular ending on the bare stem, or on top of an irregular form.
            stems = [lemma, *(word for word in right if not word.endswith(endings))]
            for stem, ending, meant in product(stems, endings, right):
                joined = stem.removesuffix("e") + ending if ending[0] == "e" else stem + ending
                if joined not in real and (ending != "es" or stem[-1] in "shxzoy"):
                    yield joined, meant, Kin.INFLECTION
        for tag, adverb in (("JJR", "more"), ("JJS", "most")):
            for meant in (w for w in table.get(tag, ())[:1] if counts.get(w, 0) >= 10):
                # `more` also compares amounts, as in `more good ideas`; context must tell.
                yield from ((f"{adverb} {word}", meant, Kin.INFLECTION) for word in (lemma, meant))
        pasts = table.get("VBD", ())[:1] + table.get("VBN", ())[:1]
        if pasts and counts.get(pasts[-1], 0) >= _COMMON:
            yield from ((*pair, Kin.INFLECTION) for pair in permutations({lemma, *pasts}, 2))


def _derivations(forms: Forms, wordnet: WordNet, counts: Mapping[str, int]) -> Iterator[Link]:
    pairs = set(wordnet.derived)
    for lemma, table in forms.items():
        participles = [word for tag in ("VBN", "VBG") for word in table.get(tag, ())[:1]]
        if len(participles) == 2 and set(participles) <= wordnet.words["a"]:
            pairs |= {(lemma, participle) for participle in participles}
    near: dict[str, set[str]] = {}
    for pair in pairs:
        for one, other in permutations(word.lower() for word in pair):
            if counts.get(one, 0) >= _COMMON and counts.get(other, 0) >= _COMMON:
                near.setdefault(one, set()).add(other)
    for word, relatives in near.items():
        family = relatives.union(*map(near.__getitem__, relatives)) - {word}
        alike = [
            other
            for other in sorted(
                family, key=lambda other: (other not in relatives, -counts[other], other)
            )
            if Prefix.similarity(word, other) >= max(3, 0.6 * min(len(word), len(other)))
        ]
        yield from ((word, other, Kin.DERIVATION) for other in alike[:_MOST_DERIVED])


def _dialects(scowl: Scowl) -> Iterator[Link]:
    def rewritten(word: str) -> list[str]:
        return [result for rule in _DIALECT_RULES for result in rule.undo(word)]

    american_only = scowl.american - scowl.british
    for british in sorted(w for w in scowl.british if not _OTHER_WORDS.fullmatch(w)):
        exclusive = british not in scowl.american
        once = rewritten(british)
        results = (
            once + [twice for word in once for twice in rewritten(word)] if exclusive else once
        )
        found = [w for w in results if w in american_only] or [
            w for w in once if exclusive and w in scowl.american
        ]
        for american in found[:1]:
            yield british, american, Kin.AMERICAN if exclusive else Kin.VARIANT
            yield american, british, Kin.BRITISH if american in american_only else Kin.VARIANT
