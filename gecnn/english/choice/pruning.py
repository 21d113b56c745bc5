"""Two quick looks at a batch: which words a close candidate might beat, and which of those
could then be shown."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gecnn.english.choice.candidates import ChoiceProposer, WordCandidates
from gecnn.english.choice.features import Draft
from gecnn.english.choice.head import ChoiceHead
from gecnn.english.choice.thesaurus import PARTS, Link, Thesaurus
from gecnn.pipeline.checks import LeastOdds
from gecnn.pipeline.storage import Checkpoint, write_arrays
from gecnn.scorers.arrays import Columns, Floats, Integers, runs
from gecnn.scorers.quantised import Quantised

PRUNING_FEATURES = Columns(
    "fit typed_fit log_prior risk log_rate typed_log_rate counted support counted_risk bias"
)
_FILE = "pruning.safetensors"
_UNLISTED = 0.02
"""It keeps the logarithm of a prior finite."""
APART = 3
"""Of two doubted words this near, mending one mostly settles the other."""
_KINDS = (*PARTS, "preposition", "habit")


class CandidateFits(NamedTuple):
    """The candidates of several words. `owners` has each one's word, in order."""

    owners: Integers
    candidates: WordCandidates
    fits: NDArray[np.float64]

    def only(self, rows: NDArray[np.bool_]) -> CandidateFits:
        return CandidateFits(self.owners[rows], self.candidates.only(rows), self.fits[rows])


class Pruning(NamedTuple):
    """A linear model of a candidate's log-odds against the written word, and where it cuts. The
    defaults serve checkpoints of format 1, and are where training starts."""

    weights: Floats = np.array(PRUNING_FEATURES.row(fit=1, typed_fit=-1, log_prior=2, risk=1))
    least: float = -2.5
    """The odds that a word's best candidate must reach."""
    margin: float = 5.0
    """How far the others may fall short of it, or of even odds."""

    @classmethod
    def load(cls, checkpoint: Checkpoint) -> Pruning:
        if _FILE not in checkpoint.config["crc32"]:
            return cls()
        arrays = checkpoint.arrays(_FILE)
        return cls(arrays["weights"].reshape(len(PRUNING_FEATURES)), *arrays["limits"].tolist())

    def save(self, folder: Path) -> None:
        write_arrays(folder / _FILE, {"weights": self.weights, "limits": np.array(self[1:])})


class ChoicePruner:
    def __init__(self, thesaurus: Thesaurus, proposer: ChoiceProposer, pruning: Pruning) -> None:
        self._thesaurus, self._proposer, self.pruning = thesaurus, proposer, pruning
        self._written, self._candidates = proposer.close()
        self._starts = self._written.searchsorted(np.arange(len(thesaurus.words) + 1))
        self._sizes = np.append(np.diff(self._starts), 0)
        columns = self._priors(slice(None)).items()
        odds = sum(pruning.weights[PRUNING_FEATURES[name]] * column for name, column in columns)
        # A user's own errors always get the closer look.
        self._prior_odds = np.where(self._candidates.habits >= 0, np.inf, odds)

    def watches(self, words: Integers) -> NDArray[np.bool_]:
        """Whether each word of the thesaurus, or -1, has close candidates."""
        return self._sizes[words] > 0

    def passes(
        self, words: Integers, queries: Quantised, forced: NDArray[np.bool_]
    ) -> tuple[CandidateFits, NDArray[np.float64]]:
        """For watched words in their gaps: the candidates worth a closer look, and each word's own
        fit. A `forced` word passes however well it fits."""
        (weights, least, margin), sizes = self.pruning, self._sizes[words]
        owners, rows, own, fits = self._fits(words, queries)
        of_fit, of_own = weights[PRUNING_FEATURES.named("fit typed_fit")]
        odds = of_fit * fits + of_own * own[owners] + self._prior_odds[rows]
        best = np.maximum.reduceat(odds, sizes.cumsum() - sizes)
        floors = np.where((best > least) | forced, np.minimum(best, 0) - margin, np.inf)
        near = odds > floors[owners]
        return CandidateFits(owners[near], self._candidates.only(rows[near]), fits[near]), own

    def features(self, words: Integers, queries: Quantised) -> tuple[Integers, Integers, Floats]:
        """To learn from: every candidate's row in `words`, its word, and its `PRUNING_FEATURES`."""
        owners, rows, own, fits = self._fits(words, queries)
        columns = {"fit": fits, "typed_fit": own[owners], **self._priors(rows)}
        return owners, self._candidates.words[rows], PRUNING_FEATURES.table(len(rows), **columns)

    def _fits(
        self, words: Integers, queries: Quantised
    ) -> tuple[Integers, Integers, NDArray[np.float64], NDArray[np.float64]]:
        """The candidates' owners and rows, the fits of the words, and those of the candidates."""
        owners, rows = runs(self._starts[words], self._sizes[words])
        asked = np.append(words, self._candidates.words[rows])
        vectors = self._proposer.vectors_with(asked)
        found = queries.dots_at(np.append(np.arange(len(words)), owners), vectors, asked)
        own, fits = np.split(found.astype(np.float64), [len(words)])
        return owners, rows, own, fits

    def _priors(self, rows: Integers | slice) -> dict[str, Floats]:
        """The features that need no context."""
        thesaurus, candidates = self._thesaurus, self._candidates
        sources, links = candidates.sources[rows], candidates.links[rows]
        return {
            "log_prior": np.log(links[:, Link.PRIOR] + _UNLISTED),
            "risk": thesaurus.risks[sources],
            "log_rate": thesaurus.log_rates[candidates.words[rows]],
            "typed_log_rate": thesaurus.log_rates[self._written[rows]],
            "counted": links[:, Link.COUNTED],
            "support": links[:, Link.SUPPORT],
            "counted_risk": thesaurus.counted_risks[sources],
            "bias": np.ones(len(sources)),
        }


class ScoreBounds:
    """The most that a draft's words could score. Only some are then worth their excuses."""

    def __init__(self, draft: Draft, head: ChoiceHead) -> None:
        edits = draft.candidates
        self._positions, firsts, self._owners = np.unique(draft.positions, True, True)
        self._sources = draft.context.sources[self._positions]
        scores = head.ops.numpy(head.bounds(draft.features, edits["habit"]))
        # For each candidate, the most that its word's log-odds could be.
        self._bounds = np.logaddexp.reduceat(scores, firsts)[self._owners]
        self._parts = edits["part"]
        self._kinds = np.where((edits["added"] >= 0) | (edits["size"] > 1), len(PARTS), self._parts)
        self._kinds[edits["habit"] >= 0] = _KINDS.index("habit")

    def hopeful(self, least_odds: LeastOdds, parts: str) -> Integers:
        """The positions at which a word of the `parts` may reach the `least_odds` of its kind,
        and those that may silence them."""
        floors = np.array(list(map(least_odds, _KINDS)))[self._kinds]
        own = np.isin(self._parts, [PARTS.index(part) for part in parts])
        passed = self._owners[(self._bounds >= floors) & own]
        far = np.diff(self._positions, prepend=0) >= APART
        groups = (far | (np.diff(self._sources, prepend=0) > 0)).cumsum()
        return self._positions[np.isin(groups, groups[passed])]
