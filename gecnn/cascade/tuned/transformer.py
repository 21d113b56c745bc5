"""A pretrained encoder of the RoBERTa family, with low-rank adapters on its top layers.

Sentences stand end to end in one matrix, so that no arithmetic goes to padding. The adapters are
those of Hu et al., "LoRA: Low-Rank Adaptation of Large Language Models".
"""

from __future__ import annotations

import json
from collections.abc import Callable, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

import torch
from safetensors import SafetensorError, safe_open
from torch import Tensor, nn
from torch.nn import functional

from gecnn.errors import CheckpointError

_FAMILY = ("roberta", "xlm-roberta")
_ADAPTER_GAIN = 2.0
_ROUND_ROWS = 32
"""PyTorch compiles its products in bfloat16 anew for each shape, so training keeps to a few."""


class PretrainedWeights:
    """Read when asked for. Modules hold them as buffers that a run's checkpoints leave out."""

    def __init__(self, folder: Path) -> None:
        try:
            self.config = json.loads((folder / "config.json").read_bytes())
            self._file: Any = safe_open(folder / "model.safetensors", "pt")
        except (OSError, ValueError, SafetensorError) as error:
            cause = " ".join(str(error).split())[:160]
            raise CheckpointError(f"{folder} holds no masked language model ({cause})") from None
        if self.config.get("model_type") not in _FAMILY or "lm_head.bias" not in self._names():
            raise CheckpointError(f"{folder} cannot be tuned; name a masked RoBERTa or XLM-R")

    def _names(self) -> list[str]:
        return list(self._file.keys())

    def __getitem__(self, name: str) -> Tensor:
        tensor: Tensor = self._file.get_tensor(name)
        return tensor.float()

    def linear(self, names: Sequence[str], rank: int) -> FrozenLinear:
        """These layers side by side."""
        weights, biases = ([self[f"{n}.{part}"] for n in names] for part in ("weight", "bias"))
        return FrozenLinear(torch.cat(weights), torch.cat(biases), rank)


class FrozenLinear(nn.Module):
    """With an adapter if it has a `rank`."""

    weight: Tensor
    bias: Tensor
    stand_in: Callable[[Tensor], Tensor] | None = None
    """A quicker way to the product with the frozen weights."""

    def __init__(self, weight: Tensor, bias: Tensor, rank: int = 0) -> None:
        super().__init__()
        self.register_buffer("weight", weight, persistent=False)
        self.register_buffer("bias", bias, persistent=False)
        self.rank, (outputs, inputs) = rank, self.weight.shape
        if rank:
            self.down = nn.Parameter(torch.randn(rank, inputs) / (3 * inputs) ** 0.5)
            self.up = nn.Parameter(torch.zeros(rank, outputs))

    def product(self, rows: Tensor) -> Tensor:
        """Without the adapter."""
        if self.stand_in is None:
            return functional.linear(rows, self.weight, self.bias)
        return self.stand_in(rows)

    def forward(self, rows: Tensor) -> Tensor:
        outputs = self.product(rows)
        if not self.rank:
            return outputs
        low = functional.linear(rows, self.down.to(rows.dtype))
        return outputs.addmm_(low, self.up.to(rows.dtype), alpha=_ADAPTER_GAIN)

    @torch.no_grad()
    def merge(self) -> None:
        """Fold the adapter into the weights, after which it costs nothing and cannot train."""
        if self.rank:
            self.weight.addmm_(self.up.T, self.down, alpha=_ADAPTER_GAIN)
            self.rank = 0


class FrozenNorm(nn.Module):
    weight: Tensor
    bias: Tensor

    def __init__(self, weights: PretrainedWeights, name: str) -> None:
        super().__init__()
        self._epsilon = weights.config["layer_norm_eps"]
        for part in ("weight", "bias"):
            self.register_buffer(part, weights[f"{name}.{part}"], persistent=False)

    def forward(self, rows: Tensor) -> Tensor:
        return functional.layer_norm(rows, rows.shape[1:], self.weight, self.bias, self._epsilon)


class _Layer(nn.Module):
    def __init__(self, weights: PretrainedWeights, name: str, rank: int) -> None:
        super().__init__()
        self._n_heads = weights.config["num_attention_heads"]
        projections = [f"{name}.attention.self.{part}" for part in ("query", "key", "value")]
        self.attend = weights.linear(projections, rank)
        self.mix = weights.linear([f"{name}.attention.output.dense"], rank)
        self.widen = weights.linear([f"{name}.intermediate.dense"], rank)
        self.narrow = weights.linear([f"{name}.output.dense"], rank)
        self.mixed_norm = FrozenNorm(weights, f"{name}.attention.output.LayerNorm")
        self.norm = FrozenNorm(weights, f"{name}.output.LayerNorm")

    def forward(self, states: Tensor, runs: Sequence[tuple[int, int]]) -> Tensor:
        """Each run is a number of sentences and the length that they share."""
        attended = []
        # Products so small are quicker in float32.
        blocks = self.attend(states).float().split([n * length for n, length in runs])
        for block, (n, length) in zip(blocks, runs, strict=True):
            parts = block.view(n, length, 3, self._n_heads, -1).permute(2, 0, 3, 1, 4).unbind()
            own = functional.scaled_dot_product_attention(*parts)
            attended.append(own.transpose(1, 2).reshape(n * length, -1))
        states = self.mixed_norm(states + self.mix(torch.cat(attended).to(states.dtype)))
        output: Tensor = self.norm(states + self.narrow(functional.gelu(self.widen(states))))
        return output


class Transformer(nn.Module):
    positions: Tensor

    def __init__(self, weights: PretrainedWeights, n_adapted: int, rank: int) -> None:
        super().__init__()
        config = weights.config
        # It stays on the CPU and mapped to its file: a text uses few of its rows.
        self.vectors = weights["roberta.embeddings.word_embeddings.weight"]
        skipped = config["pad_token_id"] + 1
        positions = weights["roberta.embeddings.position_embeddings.weight"][skipped:]
        positions = positions + weights["roberta.embeddings.token_type_embeddings.weight"][0]
        self.register_buffer("positions", positions, persistent=False)
        self.norm = FrozenNorm(weights, "roberta.embeddings.LayerNorm")
        self.width: int = config["hidden_size"]
        self._n_frozen = max(config["num_hidden_layers"] - n_adapted, 0)
        self.layers = nn.ModuleList(
            _Layer(weights, f"roberta.encoder.layer.{i}", rank * (i >= self._n_frozen))
            for i in range(config["num_hidden_layers"])
        )

    def embed(self, pieces: Tensor) -> Tensor:
        return self.vectors[pieces].to(self.positions)

    def forward(self, pieces: Tensor, lengths: Sequence[int]) -> tuple[Tensor, Tensor]:
        """(pieces, width) twice: the last layer's states, and the mean of the adapted layers'.
        Sentences in order of length are quickest."""
        if self.training and (spare := -len(pieces) % _ROUND_ROWS):
            pieces, lengths = functional.pad(pieces, (0, spare)), [*lengths, spare]
        runs = [(len(list(own)), length) for length, own in groupby(lengths)]
        places = torch.cat([self.positions[:length] for length in lengths])
        states, adapted = self.norm(self.embed(pieces) + places), []
        for number, layer in enumerate(self.layers):
            states = layer(states, runs)
            adapted += [states] * (number >= self._n_frozen)
        return states, torch.stack(adapted).mean(0)
