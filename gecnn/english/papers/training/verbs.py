"""The recipe of the verb paper's system."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from random import Random

from tqdm import tqdm

from gecnn.english.papers.conjugation import Conjugation
from gecnn.english.papers.features import Templates
from gecnn.english.papers.tagging import PlainTagger
from gecnn.english.papers.training import sets
from gecnn.english.papers.training.classifiers import Cases
from gecnn.english.papers.training.clusters import word_clusters
from gecnn.english.papers.training.settings import PaperSettings
from gecnn.english.papers.training.text import native_text, tags_of, tokenized
from gecnn.english.papers.verbs import LARGEST_K, VerbClassifiers
from gecnn.english.training.wordlists import WordNet
from gecnn.errors import CorpusError, OptionError, import_extra
from gecnn.pipeline.calibration import Calibration
from gecnn.pipeline.checks import Check
from gecnn.training.confusions import Pair
from gecnn.training.runs import Config, Run

_ESSAY_SENTENCES = 30_000
"""Enough to tell which verbs learners use most."""
_REMEDIES = {
    "wordnet": "add more text, or lower paper.least_link",
    "tags": "add a corpus with error kinds, such as FCE, or set paper.confusions=mined",
    "mined": "add sentence pairs in which a verb is replaced, or set paper.confusions=wordnet",
}


def train(run: Run, out: Path) -> tuple[Config, dict[str, float]]:
    settings = PaperSettings(run)
    import_extra("recipes", "lemminflect")
    import_extra("recipes", "sklearn")
    origin = settings.choice("confusions", list(_REMEDIES))
    n_verbs, n_cases, n_sentences = map(settings.whole, ("verbs", "cases", "tagged_sentences"))
    size, k = settings.whole("set_size", 1, 255), settings.whole("k", 1, LARGEST_K)
    ngrams, depths = settings.wholes("ngrams", 2, 5), settings.wholes("cluster_depths", 1, 12)
    if not ngrams:
        raise OptionError("paper.ngrams is empty; name a length, such as [3]")
    fitting = settings.fraction("penalty"), settings.whole("epochs")
    least_weight, least_link = map(settings.fraction, ("least_weight", "least_link"))
    folder = Path(str(settings["wordnet.path"]))
    wordnet = WordNet(folder, "paper.wordnet.path") if origin == "wordnet" else None

    cache, tagger = settings.cache(), PlainTagger()
    rows = [row for s in run.sources("train") if not s.is_plain for row in run.sentences(s)]
    sample = native_text(run, cache).spread(n_sentences)
    text, tags = sample.lowered(), tags_of(sample, tagger, cache)
    conjugation = sets.conjugate(text.words)
    commonest = places = sets.verb_places(text, tags, conjugation)
    if rows:
        essays = tokenized([row.corrected() for row in rows], cache).spread(_ESSAY_SENTENCES)
        commonest = sets.verb_places(essays.lowered(), tags_of(essays, tagger, cache), conjugation)
    verbs = [verb for verb in commonest if verb in places][:n_verbs]

    pairs: Mapping[Pair, float]
    if wordnet:
        pairs = sets.wordnet_pairs(wordnet, verbs, least_link)
    elif origin == "tags":
        pairs = sets.marked_pairs(rows, run.task["kinds"], conjugation)
    else:
        unmarked = (row for row in rows if row.edits and not row.edits[0].kind)
        pairs = sets.aligned_pairs(unmarked, tagger, conjugation)
    if not (confusions := sets.confusion_sets(pairs, verbs, size)):
        raise CorpusError(f"the data gives no verb a confusion set; {_REMEDIES[origin]}")

    clusters = word_clusters(text, max(depths), run.seed, cache) if depths else {}
    templates = Templates(ngrams, bool(settings["heads"]), depths, clusters)
    drawn = {v: Random(run.seed).sample(places[v], min(n_cases, len(places[v]))) for v in verbs}
    cases = Cases(text, tags, drawn, templates)
    classifiers = {
        verb: cases.fit(members, *fitting, least_weight, run.seed)
        for verb, members in tqdm(confusions.items(), "classifiers", mininterval=1)
    }
    forms = Conjugation(row for row in conjugation.rows if row[0] in drawn)
    model = VerbClassifiers(confusions, classifiers, forms, templates, tagger)
    return Check(model, Calibration(show=k / LARGEST_K)).save(out), {
        "verbs with a set": len(confusions),
        "mean size of a set": sum(map(len, confusions.values())) / len(confusions) - 1,
        "cases": sum(map(len, drawn.values())),
    }
