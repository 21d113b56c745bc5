from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

_Bytes = NDArray[np.int8]
_Floats = NDArray[np.float32]
_Ints = NDArray[np.int64]

class IntegerMatrix:
    def __init__(self, values: _Bytes, scales: _Floats) -> None: ...
    def apply(self, rows: _Bytes, scales: _Floats, bias: _Floats, threads: int) -> _Floats: ...
    def convolve(
        self, rows: _Floats, factor: float, owners: _Ints, reach: int, bias: _Floats, threads: int
    ) -> _Floats: ...

class FloatMatrix:
    def __init__(self, values: _Floats, bias: _Floats) -> None: ...
    def apply(self, parts: Iterable[_Floats | tuple[_Bytes, _Floats]], threads: int) -> _Floats: ...

def quantised(rows: _Floats, factors: _Floats) -> tuple[_Bytes, _Floats]: ...
def layer_norm(rows: _Floats, epsilon: float) -> _Floats: ...
def log_softmax(rows: _Floats) -> _Floats: ...
def gate_halves(rows: _Floats) -> _Floats: ...
def gated(
    first: IntegerMatrix,
    first_bias: _Floats,
    second: IntegerMatrix,
    second_bias: _Floats,
    rows: _Bytes,
    scales: _Floats,
    threads: int,
) -> tuple[_Bytes, _Floats]: ...
def gated_pairs(
    left: IntegerMatrix,
    right: IntegerMatrix,
    first_bias: _Floats,
    second: IntegerMatrix,
    second_bias: _Floats,
    before: _Bytes,
    after: _Bytes,
    ends: _Ints,
    threads: int,
) -> _Floats: ...
def lstm(
    recurrent: IntegerMatrix,
    inputs: _Floats,
    rows: _Ints,
    sizes: _Ints,
    forwards: bool,
    threads: int,
) -> _Bytes: ...
def embed(table: _Bytes, scales: _Floats, bags: NDArray[np.int32]) -> tuple[_Bytes, _Floats]: ...
def products(left: _Bytes, left_rows: _Ints, right: _Bytes, right_rows: _Ints) -> _Floats: ...
