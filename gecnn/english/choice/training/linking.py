"""Making the thesaurus from word lists, WordNet and the confusion prior."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from importlib.resources import files

import numpy as np

from gecnn.english.choice.thesaurus import FORMS, FUNCTION_WORDS, PARTS, USUAL_RISK, Link, Thesaurus
from gecnn.english.lexicon import Lexicon
from gecnn.english.training.families import inflections
from gecnn.english.training.wordlists import WordNet
from gecnn.pipeline.storage import pack_strings

Entry = tuple[str, str]
"""A part of speech and a lemma."""
Weights = dict[Entry, dict[str, float]]
"""For each entry, the chance that a wrong use of it stands for each lemma."""

_LEAST_USES, _MOST_LINKS = 25, 14
_TRUST = 12
"""How many observed errors the table's line for a word is worth."""


def table_rows(name: str, lexicon: Lexicon) -> Iterator[tuple[list[str], list[str]]]:
    """The words before and after the colon of each line, in American spelling."""
    for line in files(__package__).joinpath(name).read_text("utf-8").splitlines():
        if line and not line.startswith("#"):
            line = re.sub("[a-z]+", lambda word: lexicon.american(word[0]), line)
            head, _, tail = line.partition(":")
            yield head.split(), tail.split()


def make_thesaurus(
    lexicon: Lexicon,
    wordnet: WordNet,
    mined: Mapping[tuple[str, str], int],
    uses: Mapping[str, int],
) -> Thesaurus:
    """`mined` counts learners' replacements of words, and `uses` the words in their text."""
    weights, risks = _teachers_prior(lexicon)
    listed = {*weights, *((part, meant) for (part, _), own in weights.items() for meant in own)}
    forms = _forms(lexicon, wordnet, listed)
    _add_mined(weights, risks, forms, wordnet, mined, uses)
    entries = {entry: number for number, entry in enumerate(forms)}
    priors = {
        entry: {m: n for m, n in own.items() if (entry[0], m) in entries}
        for entry, own in weights.items()
    }
    reverse: dict[Entry, dict[str, float]] = {}
    for (part, written), own in priors.items():
        for meant, prior in own.items():
            reverse.setdefault((part, meant), {})[written] = prior
    rows = [_links(entry, entries, priors, reverse, wordnet) for entry in entries]

    words = sorted({word for own in forms.values() for word in own if word})
    ids = {word: number for number, word in enumerate(words)} | {"": -1}
    rates = [math.log(lexicon[word].frequency + 1) - lexicon.log_total for word in words]
    return Thesaurus(
        {
            "words": pack_strings(words),
            "log_rates": np.array(rates, np.float16),
            "forms": np.array([[ids[word] for word in own] for own in forms.values()], np.int32),
            "parts": np.array([PARTS.index(part) for part, _ in entries], np.uint8),
            "risks": np.array([risks.get(entry, USUAL_RISK) for entry in entries], np.float16),
            "starts": np.cumsum([0, *map(len, rows)], dtype=np.int32),
            "targets": np.array([target for row in rows for target in row], np.uint16),
            "links": np.ceil(255 * np.array([v for row in rows for v in row.values()])).astype(
                np.uint8
            ),
        }
    )


def _teachers_prior(lexicon: Lexicon) -> tuple[Weights, dict[Entry, float]]:
    weights: Weights = {}
    risks = {}
    for (part, written, rate), corrections in table_rows("confusions.txt", lexicon):
        risks[part, written] = math.log(float(rate) / 100)
        shares = (word.split("*") for word in corrections)
        weights.setdefault((part, written), {}).update((m, float(n) / 100) for m, n in shares)
    for (part, written, _, meant, _), _ in table_rows("miscollocations.txt", lexicon):
        own = weights.setdefault((part, written), {})
        own[meant] = max(own.get(meant, 0), 0.02)
    return weights, risks


def _forms(lexicon: Lexicon, wordnet: WordNet, listed: set[Entry]) -> dict[Entry, list[str]]:
    """A rare part of speech of a common word, as in `to table`, has an entry too."""
    common = [w for w in lexicon.words[: lexicon.n_targets] if lexicon[w].frequency >= 5]
    known = inflections([*common, *(lemma for _, lemma in listed)])
    forms = {}
    for part, tags in FORMS.items():
        lemmas = wordnet.words[part] | {lemma for own, lemma in listed if own == part}
        for lemma in sorted(m for m in lemmas if m.isalpha() and m.islower() and m != "be"):
            found = known.get(lemma, {}) | {tags[0]: (lemma,)}
            found.setdefault("VBN", found.get("VBD", ()))
            own = [max(found.get(tag) or [""], key=lambda w: lexicon[w].frequency) for tag in tags]
            own = [lexicon.american(w) if w == lemma or w in lexicon else "" for w in own]
            flags = lexicon[lemma]
            uses = sum(lexicon[w].frequency * (1 - lexicon[w].capitals) for w in {*own})
            usual = (
                tags[0] in known.get(lemma, {})
                and lemma not in FUNCTION_WORDS
                and flags.level <= 60
            )
            if own[0] == lemma and ((part, lemma) in listed or (usual and uses >= _LEAST_USES)):
                forms[part, lemma] = own + [""] * (len(FORMS["v"]) - len(own))
    return forms


def _add_mined(
    weights: Weights,
    risks: dict[Entry, float],
    forms: dict[Entry, list[str]],
    wordnet: WordNet,
    mined: Mapping[tuple[str, str], int],
    uses: Mapping[str, int],
) -> None:
    """A pair seen once whose words are unrelated in meaning is a rewriting, and is dropped."""
    readings: dict[str, set[tuple[Entry, int]]] = {}
    for entry, own in forms.items():
        for form, word in enumerate(own):
            readings.setdefault(word, set()).add((entry, form))
    counts: dict[Entry, Counter[str]] = {}
    for (written, meant), n in mined.items():
        for entry, other in {
            (entry, other[1])
            for entry, form in readings.get(written, ())
            for other, its_form in readings.get(meant, ())
            if (entry[0], form) == (other[0], its_form) and entry != other
        }:
            counts.setdefault(entry, Counter())[other] += n
    for (part, lemma), own_counts in counts.items():
        lookups = wordnet.synonyms, wordnet.relatives, wordnet.co_hyponyms
        related = {
            *weights.get((part, lemma), ()),
            *(m for find in lookups for m in find(lemma, part)),
        }
        kept = {meant: n for meant, n in own_counts.items() if n > 1 or meant in related}
        listed = weights.get((part, lemma), {})
        weights[part, lemma] = {
            m: (_TRUST * listed.get(m, 0) + kept.get(m, 0)) / (_TRUST + own_counts.total())
            for m in sorted({*listed, *kept})
        }
        seen = sum(uses.get(word, 0) for word in {*forms[part, lemma]})
        expected = 20 * math.exp(risks.get((part, lemma), USUAL_RISK))
        risks[part, lemma] = math.log((own_counts.total() + expected) / (seen + 20))


def _links(
    entry: Entry,
    entries: Mapping[Entry, int],
    priors: Mapping[Entry, dict[str, float]],
    reverse: Mapping[Entry, dict[str, float]],
    wordnet: WordNet,
) -> dict[int, list[float]]:
    part, lemma = entry
    indirect: dict[str, float] = {}
    for between, first in (reverse.get(entry, {}) | priors.get(entry, {})).items():
        for meant, second in priors.get((part, between), {}).items():
            indirect[meant] = min(indirect.get(meant, 0) + first * second, 1)
    opposites = wordnet.antonyms(lemma, part)
    columns = {
        Link.PRIOR: {meant: p**0.5 for meant, p in priors.get(entry, {}).items()},
        Link.REVERSE: {meant: p**0.5 for meant, p in reverse.get(entry, {}).items()},
        Link.INDIRECT: {meant: p**0.5 for meant, p in indirect.items()},
        Link.SYNONYM: wordnet.synonyms(lemma, part),
        Link.RELATIVE: wordnet.relatives(lemma, part),
        Link.SISTER: wordnet.co_hyponyms(lemma, part),
        # A converse that learners confuse, as in `lend` and `borrow`, mends the meaning.
        Link.OPPOSITE: {m: 1.0 for m in opposites if part != "v" or m not in priors.get(entry, {})},
    }
    chosen = set()
    for column, own in columns.items():
        ranked = sorted(
            (m for m in own if (part, m) in entries and m != lemma), key=lambda m: -own[m]
        )
        whole = column in (Link.PRIOR, Link.REVERSE, Link.OPPOSITE)
        chosen |= {*(ranked if whole else [m for m in ranked if own[m] > 0.15][:_MOST_LINKS])}
    targets = sorted(chosen, key=lambda meant: entries[part, meant])
    return {entries[part, m]: [own.get(m, 0.0) for own in columns.values()] for m in targets}
