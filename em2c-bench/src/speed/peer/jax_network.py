"""Prints the microseconds that the network's density and gradient take for one point, in JAX on one core."""

import os
import time

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

if hasattr(os, "sched_setaffinity"):
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})

rng = np.random.default_rng(0)
DESIGN = jnp.asarray(np.c_[rng.standard_normal((500, 20)) / 20**0.5, np.full(500, 0.1)])
Y = jnp.asarray(rng.standard_normal(500))


def log_density(theta: Array) -> Array:
    residual = Y - theta[525:] @ jax.nn.relu(theta[:525].reshape(25, 21) @ DESIGN.T) / 5
    return -50 * residual @ residual - theta @ theta / 2


@jax.jit
def evaluate(batches: Array) -> tuple[Array, Array]:
    return jax.lax.map(jax.vmap(jax.value_and_grad(log_density)), batches)


if __name__ == "__main__":
    best = np.inf
    for batch in (1, 4, 16, 64):
        points = jnp.asarray(rng.standard_normal((6400 // batch, batch, 550)))
        for _ in range(4):
            began = time.perf_counter()
            jax.block_until_ready(evaluate(points))
            best = min(best, (time.perf_counter() - began) / 6400 * 1e6)
    print(best)
