"""The verb paper's verbs, and their confusion sets."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from gecnn.corpora import Record
from gecnn.corpora.alignment import align_words
from gecnn.english.papers.conjugation import VERB_TAGS, Conjugation
from gecnn.english.papers.tagging import PlainTagger
from gecnn.english.papers.training.text import Text
from gecnn.english.spelling.tagger import TAGS
from gecnn.english.tokens import tokenize
from gecnn.english.training.families import inflections
from gecnn.english.training.wordlists import WordNet
from gecnn.training.confusions import Pair, mine_confusions


def conjugate(words: Iterable[str]) -> Conjugation:
    """Every verb that one of the words may be a form of, without `be` and the modals."""
    rows = []
    for lemma, table in inflections(w for w in words if re.fullmatch("[a-z]+", w)).items():
        # LemmInflect leaves out a participle that is the same as the past.
        forms = {**table, "VBN": table.get("VBN", ()) + table.get("VBD", ())}
        if lemma != "be" and all(forms.get(tag) for tag in VERB_TAGS):
            rows += [(lemma, tag, form) for tag in VERB_TAGS for form in dict.fromkeys(forms[tag])]
    return Conjugation(rows)


def verb_places(
    text: Text, tags: NDArray[np.uint8], conjugation: Conjugation
) -> dict[str, list[int]]:
    """Where each verb stands in a text in lower case, the commonest verb first."""
    known = np.array([word in conjugation for word in text.words])
    places = np.flatnonzero(known[text.ids] & np.isin(tags, list(map(TAGS.index, VERB_TAGS))))
    found: dict[str, list[int]] = {}
    for at, word, tag in np.c_[places, text.ids[places], tags[places]].tolist():
        found.setdefault(conjugation.read(text.words[word], TAGS[tag])[0], []).append(at)
    return dict(sorted(found.items(), key=lambda item: -len(item[1])))


def wordnet_pairs(wordnet: WordNet, verbs: Iterable[str], least: float) -> dict[Pair, float]:
    """Synonyms and co-hyponyms whose link has this weight. Synonyms count for more."""
    return {
        (verb, other): bonus + weight
        for verb in verbs
        for bonus, links in enumerate((wordnet.co_hyponyms(verb, "v"), wordnet.synonyms(verb, "v")))
        for other, weight in links.items()
        if weight >= least
    }


def marked_pairs(rows: Iterable[Record], kinds: str, conjugation: Conjugation) -> Counter[Pair]:
    """The lemmas of the replacements that error tags mark as verb choices."""
    pairs: Counter[Pair] = Counter()
    marked = (row._replace(edits=tuple(e for e in row.edits if e.kind)) for row in rows)
    for (written, meant), n in mine_confusions(marked, kinds).items():
        if written in conjugation and meant in conjugation:
            verb, tag = conjugation.read(written, "VB")
            pairs[verb, conjugation.read(meant, tag)[0]] += n
    return pairs


def aligned_pairs(
    rows: Iterable[Record], tagger: PlainTagger, conjugation: Conjugation
) -> Counter[Pair]:
    """The lemmas of the replacements that are tagged as verbs before and after correction."""
    found = [*_replaced(rows, conjugation)]
    tagged = tagger(tokens for sides in found for tokens, _ in sides)
    pairs: Counter[Pair] = Counter()
    for sides in found:
        words = [(tokens[at].lower(), next(tagged)[at]) for tokens, at in sides]
        if all(tag in VERB_TAGS for _, tag in words):
            written, meant = (conjugation.read(*word)[0] for word in words)
            pairs[written, meant] += 1
    return pairs


def _replaced(
    rows: Iterable[Record], conjugation: Conjugation
) -> Iterator[Sequence[tuple[list[str], int]]]:
    """Where one possible verb replaces another: the sentence and the place, before and after."""
    for row in rows:
        old, new = tokenize(row.text), tokenize(row.corrected())
        for i, j, k, m in align_words(old, new):
            words = [word.lower() for word in (*old[i:j], *new[k:m])]
            lemmas = {conjugation.read(word, "VB")[0] for word in words if word in conjugation}
            if j - i == m - k == 1 and len(lemmas) == 2:
                yield (old, i), (new, k)


def confusion_sets(
    pairs: Mapping[Pair, float], verbs: Collection[str], size: int
) -> dict[str, list[str]]:
    """Each verb, then its likeliest corrections. Ties go to the earlier of `verbs`."""
    places = {verb: i for i, verb in enumerate(verbs)}
    kept = (pair for pair in pairs if pair[0] != pair[1] and all(v in places for v in pair))
    sets: dict[str, list[str]] = {}
    for verb, other in sorted(kept, key=lambda p: (places[p[0]], -pairs[p], places[p[1]])):
        sets.setdefault(verb, [verb]).append(other)
    return {verb: members[: size + 1] for verb, members in sets.items()}
