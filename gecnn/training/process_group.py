"""The processes that torchrun starts for one run. Without torchrun, a group of one.

Every member runs the whole recipe, so any task trains this way. They meet in the training loop.
"""

from __future__ import annotations

import io
import ipaddress
import os
import socket
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import timedelta
from typing import Any, TypeVar

import torch
from torch import Tensor, distributed

from gecnn.errors import GecnnError

_Value = TypeVar("_Value")
_PATIENCE = timedelta(hours=6)
"""Members prepare their data at their own pace. A death is noticed at once all the same."""


def size() -> int:
    return distributed.get_world_size() if _joined() else 1


def rank() -> int:
    """0 for the leader, who alone reads and writes the run's folder."""
    return distributed.get_rank() if _joined() else 0


def own_device(name: str) -> str:
    """Plain `cuda` gives each process of a machine its own card."""
    return f"cuda:{os.environ['LOCAL_RANK']}" if name == "cuda" and size() > 1 else name


@contextmanager
def assembled(device: str) -> Iterator[None]:
    if int(os.environ.get("WORLD_SIZE", "1")) < 2 or "TORCHELASTIC_RUN_ID" not in os.environ:
        yield
        return
    number, n = int(os.environ["RANK"]), int(os.environ["WORLD_SIZE"])
    backend = "cpu:gloo,cuda:nccl" if device.startswith("cuda") else "gloo"
    with _talking():
        store = _store(number, n)
        distributed.init_process_group(backend, None, _PATIENCE, n, number, store)
    try:
        yield
    finally:
        distributed.destroy_process_group()


def from_leader(make: Callable[[], _Value]) -> _Value:
    """What `make` gives in the leader: tensors, numbers and strings, in dicts and lists."""
    if size() == 1:
        return make()
    buffer = io.BytesIO()
    torch.save(make() if rank() == 0 else None, buffer)
    data = torch.frombuffer(bytearray(buffer.getbuffer()), dtype=torch.uint8)
    length = torch.tensor(len(data))
    with _talking():
        distributed.broadcast(length, 0)
        data = data if rank() == 0 else torch.empty(int(length), dtype=torch.uint8)
        distributed.broadcast(data, 0)
    value: _Value = torch.load(io.BytesIO(data.numpy().tobytes()), "cpu", weights_only=True)
    return value


def average(loss: Tensor, parameters: Sequence[Tensor]) -> Tensor:
    """Replace each gradient by the group's mean, and give the mean loss.

    `DistributedDataParallel` needs every step to pass through one `forward`, and a CRF's loss
    calls parts of its head between lattices. A parameter that nobody used keeps no gradient.
    """
    if size() == 1:
        return loss
    gradients = [torch.zeros_like(p) if p.grad is None else p.grad for p in parameters]
    notes = gradients[0].new_tensor([loss.item(), *(p.grad is not None for p in parameters)])
    flat = torch.cat([*(gradient.flatten() for gradient in gradients), notes])
    with _talking():
        distributed.all_reduce(flat)
    *means, notes = torch.split(flat.div_(size()), [*(p.numel() for p in parameters), len(notes)])
    for parameter, mean, used in zip(parameters, means, notes[1:].tolist(), strict=True):
        parameter.grad = mean.view_as(parameter).to(parameter) if used else None
    return notes[0]


def _joined() -> bool:
    return distributed.is_available() and distributed.is_initialized()


def _store(number: int, n: int) -> Any:
    """Where members find each other. A group that meets on the loopback listens nowhere else."""
    stores: Any = distributed  # Its stubs leave the stores out.
    host, port = os.environ["MASTER_ADDR"], int(os.environ["MASTER_PORT"])
    serves = number == 0 and os.environ.get("TORCHELASTIC_USE_AGENT_STORE") != "True"
    address, listener = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0], None
    if os.name == "posix" and ipaddress.ip_address(address[4][0]).is_loopback:
        os.environ.setdefault("GLOO_SOCKET_IFNAME", "lo" if sys.platform == "linux" else "lo0")
        if serves:
            listener = socket.create_server(address[4], family=address[0]).detach()
    store = stores.TCPStore(host, port, n, serves, _PATIENCE, master_listen_fd=listener)
    # torchrun's own store outlives a restart, with the dead members' addresses in it.
    return stores.PrefixStore(f"gecnn-{os.environ['TORCHELASTIC_RESTART_COUNT']}", store)


@contextmanager
def _talking() -> Iterator[None]:
    try:
        yield
    except RuntimeError as error:
        cause = str(error).splitlines()[0][-120:]
        raise GecnnError(
            f"another process of this run cannot be reached ({cause}); start again to resume"
        ) from None
