from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

LONGEST_STRING: int
LONGEST_SIDE: int

class Strings:
    def __init__(self, lines: bytes) -> None: ...
    def __len__(self) -> int: ...
    def __getitem__(self, row: int) -> str: ...
    def find(self, text: str) -> int: ...
    def cuts(self, text: str, n: int) -> list[int]: ...
    def find_runs(
        self, parts: list[str], runs: NDArray[np.int64], between: str
    ) -> NDArray[np.int64]: ...

class Index:
    def __init__(self, strings: list[bytes]) -> None: ...
    def near(self, query: bytes, limit: int) -> tuple[NDArray[np.int32], NDArray[np.int32]]: ...

def likeliest(
    first: Index,
    first_query: bytes,
    first_limit: int,
    first_cost: float,
    second: Index,
    second_query: bytes,
    second_limit: int,
    second_cost: float,
    priors: NDArray[np.float64],
    floor: float,
    strict: bool,
    n: int,
) -> list[int]: ...

class Channel:
    def __init__(self, rules: Iterable[tuple[bytes, bytes, float]], unseen: float) -> None: ...
    def costs(self, typed: bytes, meant: list[bytes]) -> NDArray[np.float32]: ...
