"""The log-partition as a PyTorch function, whose backward pass is the backward algorithm."""

from __future__ import annotations

from typing import Any

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor
from torch.autograd.function import once_differentiable

from gecnn._native.lattice import Graph
from gecnn.lattice.threads import n_threads


def doubles(tensor: Tensor) -> NDArray[np.float64]:
    return tensor.detach().to("cpu", torch.float64).contiguous().numpy()


class LogPartition(torch.autograd.Function):
    @staticmethod
    def forward(ctx: Any, graph: Graph, scores: Tensor, transitions: Tensor) -> Tensor:
        ctx.graph = graph
        single = scores.dtype == torch.float32
        flat = scores.detach().cpu().contiguous().numpy() if single else doubles(scores)
        ctx.inputs = flat, matrix = flat, doubles(transitions)
        ctx.log_z, ctx.alpha = graph.forward(flat, matrix, n_threads())
        ctx.save_for_backward(scores, transitions)
        return torch.tensor(ctx.log_z).to(scores)

    @staticmethod
    @once_differentiable
    def backward(ctx: Any, factors: Tensor) -> tuple[None, Tensor, Tensor]:
        scores, transitions = ctx.saved_tensors
        arcs, pairs = ctx.graph.backward(
            *ctx.inputs,
            ctx.alpha,
            ctx.log_z,
            doubles(factors),
            ctx.needs_input_grad[2],
            n_threads(),
        )
        return None, torch.from_numpy(arcs).to(scores), torch.from_numpy(pairs).to(transitions)
