from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

LONGEST_STRING: int
LONGEST_SIDE: int

class Index:
    def __init__(self, strings: list[bytes]) -> None: ...
    def near(self, query: bytes, limit: int) -> tuple[NDArray[np.int32], NDArray[np.int32]]: ...

class Channel:
    def __init__(self, rules: Iterable[tuple[bytes, bytes, float]], unseen: float) -> None: ...
    def costs(self, typed: bytes, meant: list[bytes]) -> NDArray[np.float32]: ...
