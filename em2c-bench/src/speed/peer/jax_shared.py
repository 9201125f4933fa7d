"""What the JAX programs share: their timing, and the parts of EM2C. A batch has a column for each point."""

import json
import os
import statistics
import time
from collections.abc import Callable

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax
from numpy.typing import NDArray

Map = Callable[[Array], Array]


def measure(work: Callable[[], Array]) -> NDArray[np.float32]:
    """Does the work once, which compiles it, and then WARM_RUNS times more. Prints their median and total seconds."""
    result, seconds = np.asarray(work()), []
    for _ in range(int(os.environ.get("WARM_RUNS", "0"))):
        began = time.perf_counter()
        work().block_until_ready()
        seconds.append(time.perf_counter() - began)
    print(json.dumps({"warm": statistics.median(seconds or [0]), "repeating": sum(seconds)}))
    return result


def spread(work: Map, keys: Array) -> Callable[[], Array]:
    """Shares the keys out among the devices, which XLA_FLAGS can make one for each core."""
    mapped, shares = jax.pmap(work), keys.reshape(jax.device_count(), -1)
    return lambda: mapped(shares)


def ula(gradient: Map, x: Array, gamma: float, steps: int, key: Array) -> Array:
    def step(x: Array, key: Array) -> tuple[Array, None]:
        return x + gamma * gradient(x) + (2 * gamma) ** 0.5 * jax.random.normal(key, x.shape), None

    return lax.scan(step, x, jax.random.split(key, steps))[0]


def tempered(log_ratio: Array, floor: float, epsilon: float = 0.8) -> Array:
    """Weights at the largest exponent up to epsilon that keeps the effective sample size at `floor` of the points."""

    def enough(exponent: Array) -> Array:
        w = jax.nn.softmax(exponent * log_ratio)
        return 1 / (w @ w) >= floor * len(w)

    def halve(ends: tuple[Array, Array]) -> tuple[Array, Array]:
        middle = sum(ends) / 2
        fits = enough(middle)
        return jnp.where(fits, middle, ends[0]), jnp.where(fits, ends[1], middle)

    high = jnp.float32(epsilon)
    low = high if floor == 0 else jnp.where(enough(high), high, 0)
    return jax.nn.softmax(lax.while_loop(lambda e: e[1] - e[0] > 1e-6 * e[1], halve, (low, high))[0] * log_ratio)


def pick(weights: Array, count: int, key: Array) -> Array:
    """Draws indices in proportion to the weights."""
    total = jnp.cumsum(weights)
    return jnp.minimum(jnp.searchsorted(total, total[-1] * jax.random.uniform(key, (count,))), len(weights) - 1)


def resample(x: Array, y: Array, log_ratio: Map, share: float, floor: float, key: Array) -> Array:
    """Weighs the draws x and the explored points y, gives x the share λ, and resamples."""
    weights = jnp.concatenate([share * tempered(log_ratio(x), floor), (1 - share) * tempered(log_ratio(y), floor)])
    return jnp.concatenate([x, y], -1)[..., pick(weights, x.shape[-1], key)]


def print_sw2(pairs: NDArray[np.float32]) -> None:
    """Prints the mean SW2 between the two batches of each pair. NumPy sorts much faster than XLA does on a CPU."""
    directions = np.random.default_rng(0).standard_normal((100, pairs.shape[-2])).astype(np.float32)
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    ordered = np.sort(directions @ pairs.reshape(-1, *pairs.shape[-3:]))
    print(json.dumps({"sw2": np.sqrt(np.mean((ordered[:, 0] - ordered[:, 1]) ** 2, (1, 2))).tolist()}))
