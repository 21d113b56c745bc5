"""A frozen masked language model that scores rival strings for one place."""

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

from gecnn.cascade.download import fetch
from gecnn.cascade.integers import quantise
from gecnn.errors import CheckpointError

N_SCORES = 5
_MOST_PIECES, _PIECE_CHARACTERS = 8, 9
"""The pieces scored in a place, and the most characters that a piece of context is given."""
_SAMPLE = (
    "Last spring, my brother and I walked 40 miles along the coast. Why did it rain all day? "
    "The report suggests that prices will rise. 昨日は雨だったので、家で本を読みました。"
)
_BATCH_PIECES, _BATCH_ROWS = 1024, 96

_Pieces = tuple[int, ...]
_Cloze = tuple[_Pieces, int]
"""An input with masks, and the position that is asked about."""
_loaded: weakref.WeakValueDictionary[tuple[str, bool, str], HubEncoder] = (
    weakref.WeakValueDictionary()
)


class Slot(NamedTuple):
    """`fillers[0]` is what was typed between `before` and `after`."""

    before: str
    after: str
    fillers: Sequence[str]
    context: int = 13
    """The pieces that are read on each side."""

    def sides(self) -> tuple[str, str]:
        size = self.context * _PIECE_CHARACTERS + 3
        return self.before[-size:], self.after[:size]


class HubEncoder:
    def __init__(self, name: str, int8: bool, device: str) -> None:
        folder = fetch(name)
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
            quantise(model, self._tokenizer(_SAMPLE, return_tensors="pt")["input_ids"])
        self._body, self._device = model.base_model, device
        (self._output,) = (part for part in model.children() if part is not self._body)
        self._lock = threading.Lock()  # A tokenizer refuses two callers at once.

    @classmethod
    def open(cls, name: str, int8: bool, device: str = "cpu") -> HubEncoder:
        """The checks of one language share their encoder."""
        key = name, int8, device
        return _loaded.get(key) or _loaded.setdefault(key, cls(*key))

    def scores(self, slots: Sequence[Slot], reach: int) -> list[NDArray[np.float64]]:
        """For each slot, (fillers, N_SCORES): the log-probability of the filler's pieces; that of
        `reach` pieces on each side, given the filler; the number of its pieces; the least likely
        of them; and the entropy at the first.

        Pieces are unmasked from the left, so a filler of several has their joint probability, and
        none gives the others away.
        """
        plans = [list(self._plan(slot, reach)) for slot in slots]
        asked: dict[_Cloze, set[int]] = {}
        for cloze, piece in (q for plan in plans for parts in plan for part in parts for q in part):
            asked.setdefault(cloze, set()).add(piece)
        answers: dict[tuple[_Cloze, int], float] = {}
        for clozes, rows in self._predict(list(asked)):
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

        return [np.array([row_of(*parts) for parts in plan], np.float64) for plan in plans]

    def guesses(self, slots: Sequence[Slot], n: int) -> list[list[str]]:
        """The `n` likeliest fillers of one piece."""
        clozes = []
        for slot in slots:
            before, after = slot.sides()
            left, right = self._encode([before.rstrip(), after])
            clozes.append(self._cloze(left, (self._mask,), right, 0, slot.context))
        best = {
            cloze: pieces
            for batch, rows in self._predict(list(dict.fromkeys(clozes)))
            for cloze, pieces in zip(batch, rows.topk(n).indices.tolist(), strict=True)
        }
        with self._lock:
            return [[self._tokenizer.decode([p]).strip() for p in best[c]] for c in clozes]

    def is_piece(self, word: str) -> bool:
        return len(self._encode([f" {word}"])[0]) == 1

    @property
    def _mask(self) -> int:
        return int(self._tokenizer.mask_token_id)

    def _plan(self, slot: Slot, reach: int) -> Iterator[tuple[list[tuple[_Cloze, int]], ...]]:
        """For each filler, the questions about its own pieces and about their neighbours."""
        before, after = slot.sides()
        cloze = partial(self._cloze, context=slot.context)
        versions = self._encode([before + filler + after for filler in slot.fillers])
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

    def _predict(self, clozes: Sequence[_Cloze]) -> Iterator[tuple[Sequence[_Cloze], Tensor]]:
        """Log-probabilities (clozes, vocabulary). Inputs go by length, so none is padded."""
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
            yield order[rows], self._output(states[0][rows]).log_softmax(1).cpu()
