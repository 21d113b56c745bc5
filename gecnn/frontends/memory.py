"""Keeping a long run small."""

from __future__ import annotations

import ctypes
import sys
from contextlib import suppress

_ARENA_MAX, _MMAP_THRESHOLD, _TRIM_THRESHOLD = -8, -3, -1
_MEGABYTE = 1 << 20


def tune_allocator() -> None:
    """By default glibc gives each thread a heap of its own, and keeps ever larger arrays there, so
    a batch's arrays are never handed back. This is the process's to decide, not a library's."""
    if sys.platform == "linux":
        with suppress(AttributeError, OSError):
            mallopt = ctypes.CDLL(None).mallopt
            mallopt(_ARENA_MAX, 1)
            mallopt(_MMAP_THRESHOLD, 4 * _MEGABYTE)
            mallopt(_TRIM_THRESHOLD, 32 * _MEGABYTE)


def release_free_memory() -> None:
    """Before a fork: each worker would copy the free pages, and the parent keep them too."""
    if sys.platform == "linux":
        with suppress(AttributeError, OSError):
            ctypes.CDLL(None).malloc_trim(0)
