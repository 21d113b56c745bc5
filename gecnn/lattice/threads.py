"""How many threads native code may use."""

from __future__ import annotations

import os
import sys
from contextvars import ContextVar
from functools import cache
from pathlib import Path

_CPU_MAX = Path("/sys/fs/cgroup/cpu.max")
_LIMIT: ContextVar[int | None] = ContextVar("threads", default=None)


def n_threads() -> int:
    """PyTorch's number in a program that uses PyTorch; else `OMP_NUM_THREADS`, or every core."""
    if limit := _LIMIT.get():
        return limit
    if torch_threads := getattr(sys.modules.get("torch"), "get_num_threads", None):
        return int(torch_threads())
    chosen = os.environ.get("OMP_NUM_THREADS", "")
    if chosen.isdecimal() and int(chosen):
        return int(chosen)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _quota(_CPU_MAX))


@cache
def _quota(path: Path) -> int:
    """A container sees all of its host's cores, however few it is allowed."""
    try:
        allowed, period = map(int, path.read_text().split())
    except (OSError, ValueError):
        return sys.maxsize
    return -(-allowed // period)


def limit_threads(n: int) -> None:
    """For the work of the calling thread."""
    _LIMIT.set(n)
    limit_torch(n)


def limit_torch(n: int) -> None:
    """Its last number is also the one that new threads begin with."""
    if torch := sys.modules.get("torch"):
        torch.get_num_threads()  # A thread's first use would otherwise undo the next line.
        torch.set_num_threads(n)
