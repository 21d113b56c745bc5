"""A frozen masked language model that scores candidate strings for one gap."""

from __future__ import annotations

import threading
import weakref
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray
from rapidfuzz.distance import Postfix, Prefix
from torch import Tensor
from torch.nn.functional import layer_norm, normalize

from gecnn.cascade.download import fetch
from gecnn.cascade.integers import SAMPLE, quantise
from gecnn.errors import CheckpointError

N_SCORES = 6
_MOST_PIECES, _PIECE_CHARACTERS = 8, 9
"""The pieces scored in a gap, and the most characters that a piece of context is given."""
_BATCH_PIECES, _BATCH_ROWS = 1024, 96
_GUESS_POOL, _LIKENESS = 25, 15.0

_Pieces = tuple[int, ...]
_Cloze = tuple[_Pieces, int]
"""An input with masks, and the position that is asked about."""
_loaded: weakref.WeakValueDictionary[tuple[str, str | None, bool, str], HubEncoder] = (
    weakref.WeakValueDictionary()
)


class HubGap(NamedTuple):
    """`fillers[0]` is what was typed between `before` and `after`."""

    before: str
    after: str
    fillers: Sequence[str]
    context: int = 13
    """The pieces that are read on each side."""

    def sides(self) -> tuple[str, str]:
        size = self.context * _PIECE_CHARACTERS + 3
        return self.before[-size:], self.after[:size]

    def calmed(self) -> HubGap:
        """In lower case, if it is written in capitals. The encoder has read little such text."""
        before, after = self.sides()
        near = (before[-40:] + after[:40]).split()
        if not self.fillers[0].isupper() or 2 * sum(map(str.isupper, near)) <= len(near):
            return self
        return HubGap(before.lower(), after.lower(), [*map(str.lower, self.fillers)], self.context)


class Verdict(NamedTuple):
    """What the encoder says of a gap's fillers."""

    scores: NDArray[np.float64]
    """(fillers, N_SCORES): the log-probability of the filler's pieces; that of their neighbours,
    given the filler; the number of its pieces; the least likely of them; the entropy at the first;
    and the cosine of its pieces' vectors to those typed."""
    states: NDArray[np.float32]
    """(fillers, width): the mean of the last layer at the neighbours' masks, normalised."""


class HubEncoder:
    def __init__(self, name: str, revision: str | None, int8: bool, device: str) -> None:
        folder, self.revision = fetch(name, revision)
        import transformers

        transformers.logging.set_verbosity_error()
        transformers.logging.disable_progress_bar()
        try:
            self._tokenizer = transformers.AutoTokenizer.from_pretrained(
                folder, trust_remote_code=False
            )
            model = transformers.AutoModelForMaskedLM.from_pretrained(
                folder, trust_remote_code=False, use_safetensors=True
            )
        except (OSError, ValueError) as error:
            cause = " ".join(str(error).split())[:160]
            raise CheckpointError(f"{folder} holds no masked language model ({cause})") from None
        model = model.eval().requires_grad_(False).to(device)
        if int8 and device == "cpu":
            sample = self._tokenizer(SAMPLE, return_tensors="pt")["input_ids"]
            quantise(model, partial(model, sample))
        self._vectors: Tensor = model.get_input_embeddings().weight.cpu()
        self.width: int = model.config.hidden_size
        self._body, self._device = model.base_model, device
        (self._output,) = (part for part in model.children() if part is not self._body)
        self._lock = threading.Lock()  # A tokenizer refuses two callers at once.

    @classmethod
    def open(cls, name: str, revision: str | None, int8: bool, device: str = "cpu") -> HubEncoder:
        """The checks of one language share their encoder."""
        key = name, revision, int8, device
        return _loaded.get(key) or _loaded.setdefault(key, cls(*key))

    def verdicts(self, gaps: Sequence[HubGap], reach: int) -> list[Verdict]:
        """The neighbours of a gap are `reach` pieces on each side.

        Pieces are unmasked from the left, so a filler of several has their joint probability, and
        none gives the others away.
        """
        plans = [list(self._plan(gap, reach)) for gap in gaps]
        asked: dict[_Cloze, set[int]] = {}
        for cloze, piece in (q for plan in plans for parts in plan for part in parts for q in part):
            asked.setdefault(cloze, set()).add(piece)
        answers: dict[tuple[_Cloze, int], float] = {}
        states: dict[_Cloze, Tensor] = {}
        for clozes, hidden, rows in self._predict(list(asked)):
            states.update(zip(clozes, layer_norm(hidden, hidden.shape[1:]), strict=True))
            entropies = -(rows.exp() * rows).sum(1)
            for cloze, row, entropy in zip(clozes, rows, entropies.tolist(), strict=True):
                pieces = list(asked[cloze])
                answers.update(zip(((cloze, p) for p in pieces), row[pieces].tolist(), strict=True))
                answers[cloze, -1] = entropy

        def row_of(own: list[tuple[_Cloze, int]], sides: list[tuple[_Cloze, int]]) -> list[float]:
            steps, entropy = [answers[q] for q in own], answers[own[0][0], -1] if own else 0
            return [
                sum(steps),
                sum(answers[q] for q in sides),
                len(own),
                min(steps, default=0),
                entropy,
            ]

        def state_of(sides: list[tuple[_Cloze, int]]) -> Tensor:
            return sum((states[cloze] / len(sides) for cloze, _ in sides), torch.zeros(self.width))

        return [
            Verdict(
                np.column_stack([[row_of(*parts) for parts in plan], self._likeness(gap)]),
                torch.stack([state_of(sides) for _, sides in plan]).numpy(),
            )
            for gap, plan in zip(gaps, plans, strict=True)
        ]

    def guesses(self, gaps: Sequence[HubGap], n: int) -> list[list[str]]:
        """Fillers of one piece: the `n` likeliest, and as many that are also like the typed one."""
        clozes = []
        for gap in gaps:
            before, after = gap.sides()
            left, right = self._encode([before.rstrip(), after])
            clozes.append(self._cloze(left, (self._mask,), right, 0, gap.context))
        best = {
            cloze: row.topk(min(_GUESS_POOL * n, len(row)))
            for batch, _, rows in self._predict(list(dict.fromkeys(clozes)))
            for cloze, row in zip(batch, rows, strict=True)
        }
        found = []
        for gap, (scores, pieces) in zip(gaps, map(best.__getitem__, clozes), strict=True):
            cosines = normalize(self._vectors[pieces]) @ self._meanings(gap)[0]
            alike = pieces[(scores + _LIKENESS * cosines).argsort(descending=True)[:n]]
            with self._lock:
                words = (self._tokenizer.decode([p]) for p in [*pieces[:n], *alike])
                found.append(list(dict.fromkeys(map(str.strip, words))))
        return found

    def is_piece(self, word: str) -> bool:
        return len(self._encode([f" {word}"])[0]) == 1

    @property
    def _mask(self) -> int:
        return int(self._tokenizer.mask_token_id)

    def _meanings(self, gap: HubGap) -> Tensor:
        """(fillers, width): unit vectors, or zeros for an empty filler."""
        space = " " * gap.before[-1:].isspace()
        versions = self._encode([filler and space + filler for filler in gap.fillers])
        return normalize(torch.stack([self._vectors[list(v)].sum(0) for v in versions]))

    def _likeness(self, gap: HubGap) -> NDArray[np.float64]:
        meanings = self._meanings(gap).double()
        return (meanings @ meanings[0]).numpy()

    def _plan(self, gap: HubGap, reach: int) -> Iterator[tuple[list[tuple[_Cloze, int]], ...]]:
        """For each filler, the questions about its own pieces and about their neighbours."""
        before, after = gap.sides()
        cloze = partial(self._cloze, context=gap.context)
        versions = self._encode([before + filler + after for filler in gap.fillers])
        head = min(Prefix.similarity(versions[0], version) for version in versions)
        tail = min(Postfix.similarity(versions[0][head:], version[head:]) for version in versions)
        left, right = versions[0][:head], versions[0][len(versions[0]) - tail :]
        near_left, near_right = left[len(left) - min(reach, head) :], right[:reach]
        for version in versions:
            middle = version[head : len(version) - tail][: 4 * _MOST_PIECES]
            own = [
                (cloze(left, middle[:i] + (self._mask,) * (len(middle) - i), right, i), piece)
                for i, piece in enumerate(middle[:_MOST_PIECES])
            ]
            masked = (self._mask,) * len(near_left) + middle + (self._mask,) * len(near_right)
            outer = left[: len(left) - len(near_left)], masked, right[len(near_right) :]
            around = (*enumerate(near_left), *enumerate(near_right, len(near_left) + len(middle)))
            yield own, [(cloze(*outer, i), piece) for i, piece in around]

    def _cloze(
        self, left: _Pieces, middle: _Pieces, right: _Pieces, at: int, context: int
    ) -> _Cloze:
        start = (self._tokenizer.cls_token_id, *left[-context:])
        return (*start, *middle, *right[:context], self._tokenizer.sep_token_id), len(start) + at

    def _encode(self, texts: Sequence[str]) -> list[_Pieces]:
        plain = [
            " ".join(["", *text.encode("utf-8", "replace").decode().split()])[
                not text[:1].isspace() :
            ]
            for text in texts
        ]
        with self._lock:
            # A user's own `<mask>` is text like any other.
            found = self._tokenizer(plain, add_special_tokens=False, split_special_tokens=True)
        return list(map(tuple, found["input_ids"]))

    def _predict(
        self, clozes: Sequence[_Cloze]
    ) -> Iterator[tuple[Sequence[_Cloze], Tensor, Tensor]]:
        """States, and log-probabilities of every piece. Inputs go by length, so none is padded."""
        by_size: dict[int, dict[_Pieces, list[int]]] = {}
        for pieces, at in clozes:
            by_size.setdefault(len(pieces), {}).setdefault(pieces, []).append(at)
        order: list[_Cloze] = []
        states: list[Tensor] = []
        with torch.no_grad():
            for size, group in by_size.items():
                inputs, n = list(group), max(_BATCH_PIECES // size, 1)
                for batch in (inputs[i : i + n] for i in range(0, len(inputs), n)):
                    hidden = self._body(torch.tensor(batch, device=self._device))[0]
                    order += [(pieces, at) for pieces in batch for at in group[pieces]]
                    states += [row[group[p]] for p, row in zip(batch, hidden, strict=True)]
        for first in range(0, len(order), _BATCH_ROWS):
            states = [torch.cat(states)] if len(states) > 1 else states
            rows = slice(first, first + _BATCH_ROWS)
            hidden = states[0][rows]
            yield order[rows], hidden.cpu(), self._output(hidden).log_softmax(1).cpu()
