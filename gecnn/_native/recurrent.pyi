import numpy as np
from numpy.typing import NDArray

def lstm_step(
    states: NDArray[np.int8],
    cells: NDArray[np.float32],
    products: NDArray[np.int32],
    scales: NDArray[np.float32],
    inputs: NDArray[np.float32],
    rows: NDArray[np.int64],
) -> None: ...
