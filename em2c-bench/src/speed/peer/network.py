"""Prints the microseconds that the network's density and gradient take for one point."""

import time

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


def density_and_gradient(theta: Array, design: Array, y: Array) -> tuple[Array, Array]:
    """Hand-derived, on NumPy's BLAS: many times faster than autograd in Debian's PyTorch."""
    hidden = np.maximum(design @ theta[:, :525].reshape(-1, 21, 25), 0)
    out = theta[:, 525:, None] / 5
    residual = y[:, None] - hidden @ out
    first = (design * residual).transpose(0, 2, 1) @ (hidden > 0).astype(float) * out.transpose(0, 2, 1)
    second = (residual.transpose(0, 2, 1) @ hidden)[:, 0] / 5
    return (
        -50 * (residual**2).sum((1, 2)) - (theta**2).sum(1) / 2,
        100 * np.hstack([first.reshape(-1, 525), second]) - theta,
    )


if __name__ == "__main__":
    rng = np.random.default_rng(0)
    design, y = np.c_[rng.standard_normal((500, 20)) / 20**0.5, np.full(500, 0.1)], rng.standard_normal(500)
    best = np.inf
    for batch in (1, 4, 16):
        theta, began = rng.standard_normal((batch, 550)), time.perf_counter()
        for _ in range(16000 // batch):
            density_and_gradient(theta, design, y)
        best = min(best, (time.perf_counter() - began) / 16000 * 1e6)
    print(best)
