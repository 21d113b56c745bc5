from typing import Any

import numpy as np
from numpy.typing import NDArray

_Ints = NDArray[np.int64]
_Doubles = NDArray[np.float64]

class Graph:
    n_lattices: int
    n_arcs: int
    n_labels: int
    def __init__(
        self, begins: _Ints, ends: _Ints, labels: _Ints, arc_counts: _Ints, n_labels: int
    ) -> None: ...
    @staticmethod
    def chains(lengths: _Ints, n_labels: int) -> Graph: ...
    def best_paths(
        self, scores: NDArray[Any], transitions: NDArray[Any], n: int, threads: int = 1
    ) -> tuple[list[int], list[int], list[float], list[int]]: ...
    def forward(
        self, scores: NDArray[Any], transitions: _Doubles, threads: int = 1
    ) -> tuple[_Doubles, _Doubles]: ...
    def backward(
        self,
        scores: NDArray[Any],
        transitions: _Doubles,
        alpha: _Doubles,
        log_z: _Doubles,
        factors: _Doubles,
        with_pairs: bool,
        threads: int = 1,
    ) -> tuple[NDArray[Any], _Doubles]: ...
    def expand(self, words: NDArray[np.int32]) -> tuple[NDArray[np.int32], list[int]]: ...
