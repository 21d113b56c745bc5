"""The small trained network of a check: stored in float16, and run in float64, where the shape
of a batch moves no digit that a finding shows."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

import torch
from torch import Tensor, nn

from gecnn.storage import Checkpoint, write_arrays

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

WEIGHTS = "head.safetensors"
HOPELESS = -6.0
"""A neural head's score below which the rest of a lattice cannot make a change worth showing."""

_Head = TypeVar("_Head", bound=nn.Module)
_Inputs = TypeVar("_Inputs", bound="DataclassInstance")


def load_head(checkpoint: Checkpoint, make: Callable[[], _Head]) -> _Head:
    with torch.random.fork_rng(devices=[]):  # Loading must not use up a caller's random numbers.
        head = make()
    shapes = {name: weight.shape for name, weight in head.state_dict().items()}
    arrays = checkpoint.arrays(WEIGHTS)
    head.load_state_dict({k: torch.from_numpy(v).view(shapes[k]) for k, v in arrays.items()})
    return as_stored(head)


def save_head(head: nn.Module, folder: Path) -> None:
    write_arrays(folder / WEIGHTS, {k: v.half().numpy() for k, v in head.state_dict().items()})


def as_stored(head: _Head) -> _Head:
    """The head, changed to what saving and loading it would give."""
    return head.half().double().eval().requires_grad_(False)


def moved(inputs: _Inputs, head: nn.Module) -> _Inputs:
    """A dataclass with its tensors on the head's device."""
    device = next(head.parameters()).device
    values = {field.name: getattr(inputs, field.name) for field in fields(inputs)}
    return replace(inputs, **{k: v.to(device) for k, v in values.items() if isinstance(v, Tensor)})
