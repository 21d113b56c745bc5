"""Running a pretrained network's linear layers in 8-bit integers."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import ExitStack
from functools import cached_property
from typing import Any, TypeVar, cast

import torch
from torch import Tensor, nn

from gecnn._native.network import quantised
from gecnn.scorers.quantised import Quantised

SAMPLE = (
    "Last spring, my brother and I walked 40 miles along the coast. Why did it rain all day? "
    "The report suggests that prices will rise. 昨日は雨だったので、家で本を読みました。"
)
"""The text on which the sizes of columns are measured."""
_PART_WEIGHTS = 3 << 20
"""A layer that scores a whole vocabulary goes in parts, which stay in the processor's cache."""
_Layer = TypeVar("_Layer", bound=nn.Module)


class _IntegerLinear(nn.Module):
    """Each row has a scale of its own, so a result does not depend on the rest of its batch.

    A few columns of a transformer's states are huge, and would leave the others no precision. So
    the weights take on half of each column's size (Xiao et al., "SmoothQuant").
    """

    def __init__(self, weight: Tensor, bias: Tensor, sizes: Tensor) -> None:
        super().__init__()
        self._factors = sizes.clamp(min=sizes.quantile(0.9).item()).rsqrt().numpy()
        step = max(_PART_WEIGHTS // len(sizes), 1)
        self._parts = [
            (Quantised(*quantised(own.contiguous().numpy(), 1 / self._factors)), b.numpy().copy())
            for own, b in zip(torch.split(weight, step), torch.split(bias, step), strict=True)
        ]

    def forward(self, inputs: Tensor) -> Tensor:
        rows = Quantised(*quantised(inputs.flatten(0, -2).contiguous().numpy(), self._factors))
        parts = [torch.from_numpy(rows.linear(*part)) for part in self._parts]
        return (torch.cat(parts, 1) if parts[1:] else parts[0]).view(*inputs.shape[:-1], -1)


class IntegerProduct:
    """A frozen layer that gradients pass through, in integers both ways (Wortsman et al., "Stable
    and low-precision training for large-scale vision-language models")."""

    def __init__(self, weight: Tensor, bias: Tensor, sizes: Tensor) -> None:
        self.forwards, self._weight = _IntegerLinear(weight, bias, sizes), weight

    @cached_property
    def backwards(self) -> _IntegerLinear:
        n_outputs, n_inputs = self._weight.shape
        return _IntegerLinear(self._weight.T, torch.zeros(n_inputs), torch.ones(n_outputs))

    def __call__(self, rows: Tensor) -> Tensor:
        return cast(Tensor, _Through.apply(rows, self))  # type: ignore[no-untyped-call]


class _Through(torch.autograd.Function):
    @staticmethod
    def forward(context: Any, rows: Tensor, product: IntegerProduct) -> Tensor:
        context.product = product
        return product.forwards.forward(rows.detach()).detach()

    @staticmethod
    def backward(context: Any, gradient: Tensor) -> tuple[Tensor, None]:
        return context.product.backwards(gradient), None


@torch.no_grad()
def column_sizes(
    model: nn.Module, run: Callable[[], object], kind: type[_Layer]
) -> dict[_Layer, Tensor]:
    """Of the inputs to each layer of this `kind` that `run` uses."""
    sizes: dict[_Layer, Tensor] = {}

    def measure(layer: _Layer, inputs: tuple[Tensor, ...]) -> None:
        sizes[layer] = inputs[0].flatten(0, -2).abs().amax(0)

    with ExitStack() as hooks:
        for layer in model.modules():
            if isinstance(layer, kind) and getattr(layer, "bias", None) is not None:
                hooks.enter_context(layer.register_forward_pre_hook(measure))
        run()
    return sizes


@torch.no_grad()
def quantise(
    model: nn.Module, run: Callable[[], object], kind: type[nn.Module] = nn.Linear
) -> None:
    """In place, its layers of this `kind` that `run` uses."""
    sizes = column_sizes(model, run, kind)
    for module in list(model.modules()):
        for name, layer in module.named_children():
            if layer in sizes:
                weight, bias = (getattr(layer, part) for part in ("weight", "bias"))
                setattr(module, name, _IntegerLinear(weight, bias, sizes.pop(layer)))
