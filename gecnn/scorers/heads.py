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
HABIT_SCALE = 60.0
"""A habit's weight must outvote a whole network within a short run."""

_Head = TypeVar("_Head", bound=nn.Module)
_Inputs = TypeVar("_Inputs", bound="DataclassInstance")


def load_head(checkpoint: Checkpoint, make: Callable[[], _Head], name: str = WEIGHTS) -> _Head:
    with torch.random.fork_rng(devices=[]):  # Loading must not use up a caller's random numbers.
        head = make()
    shapes = {key: weight.shape for key, weight in head.state_dict().items()}
    arrays = checkpoint.arrays(name)
    head.load_state_dict({k: torch.from_numpy(v).view(shapes[k]) for k, v in arrays.items()})
    return as_stored(head)


def save_head(head: nn.Module, folder: Path, name: str = WEIGHTS) -> None:
    write_arrays(folder / name, {k: v.half().numpy() for k, v in head.state_dict().items()})


def as_stored(head: _Head) -> _Head:
    """The head, changed to what saving and loading it would give."""
    return head.half().double().eval().requires_grad_(False)


def with_habits(head: _Head, n: int) -> _Head:
    """The head, ready to train, with weights of nothing for as many new habits as make `n`."""
    known = head.float().get_parameter("habits")
    head.register_parameter("habits", nn.Parameter(torch.cat([known, torch.zeros(n - len(known))])))
    return head


def moved(inputs: _Inputs, head: nn.Module) -> _Inputs:
    """A dataclass with its tensors on the head's device."""
    device = next(head.parameters()).device
    values = {field.name: getattr(inputs, field.name) for field in fields(inputs)}
    return replace(inputs, **{k: v.to(device) for k, v in values.items() if isinstance(v, Tensor)})
