"""Running a pretrained network's linear layers in 8-bit integers."""

from __future__ import annotations

import torch
from torch import Tensor, nn

from gecnn.scorers.quantised import Quantised


class _IntegerLinear(nn.Module):
    """Each row has a scale of its own, so a result does not depend on the rest of its batch.

    A few columns of a transformer's states are huge, and would leave the others no precision. So
    the weights take on half of each column's size (Xiao et al., "SmoothQuant").
    """

    def __init__(self, layer: nn.Linear, sizes: Tensor) -> None:
        super().__init__()
        self._factors = sizes.clamp(min=sizes.quantile(0.9).item()).rsqrt()
        self._weights, self._bias = (
            Quantised.of((layer.weight / self._factors).numpy()),
            layer.bias.numpy().copy(),
        )

    def forward(self, inputs: Tensor) -> Tensor:
        rows = Quantised.of((inputs.flatten(0, -2) * self._factors).numpy())
        return torch.from_numpy(rows.linear(self._weights, self._bias)).view(*inputs.shape[:-1], -1)


@torch.no_grad()
def quantise(model: nn.Module, sample: Tensor) -> None:
    """In place. The sizes of the columns are measured on the input `sample`."""
    sizes: dict[nn.Module, Tensor] = {}

    def measure(layer: nn.Module, inputs: tuple[Tensor, ...]) -> None:
        sizes[layer] = inputs[0].flatten(0, -2).abs().amax(0)

    for layer in model.modules():
        if isinstance(layer, nn.Linear) and layer.bias is not None:
            layer.register_forward_pre_hook(measure)
    model(sample)
    for module in list(model.modules()):
        for name, layer in module.named_children():
            if isinstance(layer, nn.Linear) and layer in sizes:
                setattr(module, name, _IntegerLinear(layer, sizes[layer]))
