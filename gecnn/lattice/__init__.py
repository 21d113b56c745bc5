"""Batched lattices: best paths, partition functions and marginals, on the Cython core."""

from gecnn.errors import LatticeError
from gecnn.lattice.lattices import Lattices, ScoredPath, Trigrams

__all__ = ["LatticeError", "Lattices", "ScoredPath", "Trigrams"]
