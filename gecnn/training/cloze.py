"""Pretraining of an encoder: guess each token from what stands before and after it."""

from __future__ import annotations

import io
from array import array
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import count
from pathlib import Path

import numpy as np
import sentencepiece
import torch
from numpy.typing import NDArray
from torch import Tensor, nn
from torch.nn import functional

from gecnn.scorers.encoder import PIECES, Encoder
from gecnn.scorers.pieces import BAG_SIZE, EDGE, Pieces
from gecnn.training import process_group
from gecnn.training.loop import fit, has_bfloat16
from gecnn.training.runs import Config, Run

_LONGEST_SENTENCE = 64
_NOISE = 0.015
_NORMALISER_WEIGHT = 0.02


@dataclass(frozen=True)
class TokenCorpus:
    """Sentences as indices into `types`, whose first entry is the sentence edge."""

    types: list[str]
    tokens: NDArray[np.int32]
    lengths: NDArray[np.int32]

    @classmethod
    def collect(cls, sentences: Iterable[list[str]]) -> TokenCorpus:
        index: defaultdict[str, int] = defaultdict(count(1).__next__, {EDGE: 0})
        tokens, lengths = array("i"), array("i")
        for sentence in sentences:
            if 0 < len(sentence) <= _LONGEST_SENTENCE:
                tokens.extend(map(index.__getitem__, sentence))
                lengths.append(len(sentence))
        return cls(list(index), np.array(tokens, np.int32), np.array(lengths, np.int32))

    def counts(self) -> NDArray[np.int64]:
        return np.bincount(self.tokens, minlength=len(self.types))


def train_pieces(corpus: TokenCorpus, size: int) -> Pieces:
    """Byte-pair pieces, which keep frequent words whole."""
    counts: Counter[str] = Counter()
    for token, n in zip(corpus.types[1:], corpus.counts()[1:].tolist(), strict=True):
        counts[token.lower()] += n
    model = io.BytesIO()
    sentencepiece.SentencePieceTrainer.train(
        # The damping spends fewer steps on `the` and leaves the order of merges much as it is.
        sentence_iterator=(" ".join([t] * min(n, 400 + n // 400)) for t, n in counts.items()),
        model_writer=model,
        model_type="bpe",
        vocab_size=size,
        hard_vocab_limit=False,
        character_coverage=0.9999,
        max_sentence_length=1 << 20,
        split_by_unicode_script=False,
        split_by_number=False,
        normalization_rule_name="identity",
        pad_id=0,
        unk_id=1,
        bos_id=-1,
        eos_id=-1,
        minloglevel=2,
    )
    return Pieces(model.getvalue())


def embed(table: Tensor, bags: Tensor) -> Tensor:
    """(tokens, BAG_SIZE) ids to (tokens, width): the pieces' scaled sum, plus the shape."""
    n_pieces = (bags[:, : BAG_SIZE - 1] > 0).sum(1, keepdim=True).clamp(min=1)
    weights = torch.ones(bags.shape, device=bags.device)
    weights[:, : BAG_SIZE - 1] = 1 / n_pieces.sqrt()
    return functional.embedding_bag(
        bags, table, per_sample_weights=weights * (bags > 0), mode="sum"
    )


class ClozeNet(nn.Module):
    """The trainable form of `gecnn.scorers.encoder.Encoder`."""

    def __init__(self, n_ids: int, width: int, hidden: int) -> None:
        super().__init__()
        self.embedding = nn.Embedding(n_ids, width, padding_idx=0)
        self.forwards = nn.LSTM(width, hidden)
        self.backwards = nn.LSTM(width, hidden)
        self.mix = nn.Linear(2 * hidden, 2 * hidden)
        self.query = nn.Linear(hidden, width)
        with torch.no_grad():
            self.embedding.weight[1:].normal_(std=0.1)
            for lstm in (self.forwards, self.backwards):
                lstm.get_parameter("bias_hh_l0")[hidden : 2 * hidden] += 1.0

    def forward(self, vectors: Tensor, empty: Tensor | None = None) -> Tensor:
        """(length + 2, batch, width), edges included, to a query (length * batch, width) for each
        token. Then come queries for the empty gaps after the tokens that `empty` numbers."""
        before = self.forwards(vectors[:-2])[0].flatten(0, 1)
        after = self.backwards(vectors[2:].flip(0))[0].flip(0).flatten(0, 1)
        gaps = torch.cat([before, after], 1)
        if empty is not None and len(empty):
            gaps = torch.cat([gaps, torch.cat([before[empty + vectors.shape[1]], after[empty]], 1)])
        values, gates = self.mix(gaps).chunk(2, -1)
        queries: Tensor = self.query(values * functional.silu(gates))
        return queries


class Cloze:
    """Batches of equally long sentences, and the sampled softmax over their own tokens.

    A query's product with a token's vector learns log p(token | context) - log p(token).
    A share `nothing` of the gaps between tokens is asked about too; `EDGE` is their answer.
    """

    def __init__(
        self, model: ClozeNet, corpus: TokenCorpus, pieces: Pieces, settings: Config, seed: int
    ) -> None:
        batch_tokens, self._nothing = settings["batch_tokens"], settings.get("nothing", 0)
        self.model, self._corpus, self._seed = model, corpus, seed
        self._bags = pieces.bags(corpus.types)
        counts = corpus.counts()
        share = np.maximum(counts, 1) / counts.sum()
        share[0] = max(share[0], self._nothing)
        # A batch's tokens are the negatives, so frequent ones are drawn more often.
        self._log_weight = np.log(share / -np.expm1(-batch_tokens * share)).astype(np.float32)
        self._rare = np.flatnonzero(counts <= max(1, counts[1:].min()))[1:]
        self._starts = np.cumsum(corpus.lengths, dtype=np.int64) - corpus.lengths
        self._batch_tokens = batch_tokens
        self._epoch, self._batches = 0, self._shuffle(0)
        self._held_out = self._batches[: min(20, len(self._batches) // 10 + 1)]

    def _shuffle(self, epoch: int) -> list[NDArray[np.int64]]:
        random = np.random.default_rng([self._seed, epoch])
        order = random.permutation(len(self._starts))
        batches: list[NDArray[np.int64]] = []
        lengths = self._corpus.lengths[order]
        for length in np.unique(lengths).tolist():
            same = order[lengths == length]
            batches += np.array_split(same, -(-len(same) * length // self._batch_tokens))
        return [batches[i] for i in random.permutation(len(batches))]

    def loss(self, step: int) -> Tensor:
        n_held = len(self._held_out)
        epoch, place = divmod(step + n_held, len(self._batches))
        if epoch != self._epoch:
            self._epoch, self._batches = epoch, self._shuffle(epoch)
        noise = np.random.default_rng([self._seed, step, 1])
        surprise, normaliser = self._score(self._batches[place], noise)
        return surprise + _NORMALISER_WEIGHT * normaliser

    def validate(self) -> dict[str, float]:
        """Mean log-probability among a batch's tokens, on batches that the first epoch skips."""
        return {"score": -float(np.mean([self._score(b)[0].item() for b in self._held_out]))}

    def _score(
        self,
        sentences: NDArray[np.int64],
        noise: np.random.Generator | None = None,
    ) -> tuple[Tensor, Tensor]:
        net = self.model
        device = net.embedding.weight.device
        length = self._corpus.lengths[sentences[0]]
        targets = self._corpus.tokens[self._starts[sentences] + np.arange(length)[:, None]]
        inputs = targets.copy()
        if noise is not None and len(self._rare):
            # Rare tokens stand in for the misspellings that real contexts hold.
            corrupted = noise.random(inputs.shape) < _NOISE
            inputs[corrupted] = noise.choice(self._rare, int(corrupted.sum()))
        inputs = np.pad(inputs, ((1, 1), (0, 0)))
        n_gaps = targets.size - len(sentences) if noise is not None and self._nothing else 0
        empty = np.flatnonzero(noise.random(n_gaps) < self._nothing) if noise else np.zeros(0, int)
        classes, labels = np.unique(np.pad(targets.ravel(), (0, len(empty))), return_inverse=True)
        types = np.concatenate([classes, np.setdiff1d(inputs, classes)])
        order = np.argsort(types)
        rows = order[np.searchsorted(types, inputs, sorter=order)]

        vectors = embed(net.embedding.weight, torch.from_numpy(self._bags[types]).to(device))
        with torch.autocast(device.type, torch.bfloat16, enabled=has_bfloat16(device)):
            read = functional.embedding(torch.from_numpy(rows).to(device), vectors)
            logits = net(read, torch.from_numpy(empty).to(device)) @ vectors[: len(classes)].T
        logits = logits.float() + torch.from_numpy(self._log_weight[classes]).to(device)
        log_shares = logits.log_softmax(1)
        total = logits[:, 0] - log_shares[:, 0]
        wanted = torch.from_numpy(labels.ravel()).to(device)
        return functional.nll_loss(log_shares, wanted), total.square().mean()


def pretrain(run: Run, corpus: TokenCorpus, out: Path) -> dict[str, float]:
    """Train pieces and an encoder, or go on with those of `init`, and write them to `out`."""

    def kept_pieces() -> bytes:
        if not (run.folder / PIECES).exists():
            (out / PIECES).write_bytes(train_pieces(corpus, run.task["pieces"]).model)
            (out / PIECES).replace(run.folder / PIECES)
        return (run.folder / PIECES).read_bytes()

    start = None
    if run.config["init"]:
        checkpoint = run.holder(run.task["name"], "init", str(run.config["init"]))
        with checkpoint.reading():
            start = Encoder.load(checkpoint)
    pieces = start.pieces if start else Pieces(process_group.from_leader(kept_pieces))
    sizes = (start.width, start.hidden) if start else (run.task["width"], run.task["hidden"])
    net = ClozeNet(pieces.n_ids, *sizes)
    problem, figures = Cloze(net, corpus, pieces, run.task, run.seed), {}
    if start:
        net.load_state_dict({k: torch.from_numpy(v) for k, v in start.weights().items()})
        with torch.no_grad():
            figures["score at the start"] = problem.validate()["score"]
    figures |= fit(problem, run.schedule, run.folder, run.seed)
    Encoder.from_weights(pieces, {k: v.numpy() for k, v in net.state_dict().items()}).save(out)
    return figures
