"""BlackJAX's NUTS and MALA with many chains, in single precision.

jax_chains.py logistic|volatility nuts CHAINS WARMUP DRAWS FOLDER
jax_chains.py logistic|volatility mala CHAINS STEPS STEP_SIZE FOLDER

The folder has the data, and gets the draws. Chains start from N(0, 1), and MALA gives each one's last state.
"""

import sys
from functools import partial
from pathlib import Path

import blackjax
import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax
from jax_shared import Map, measure, spread


def logistic(folder: Path) -> tuple[Map, int]:
    cases = np.loadtxt(folder / "logistic.csv", delimiter=",", skiprows=1)
    inputs = (cases[:, :-1] - cases[:, :-1].mean(0)) / cases[:, :-1].std(0, ddof=1)
    signed = jnp.asarray(np.c_[np.ones(len(cases)), inputs] * (2 * cases[:, -1:] - 1))
    return lambda b: jax.nn.log_sigmoid(signed @ b).sum() - b @ b / 2, signed.shape[1]


def volatility(folder: Path) -> tuple[Map, int]:
    half_squares = jnp.asarray(np.loadtxt(folder / "half-squares.csv"))

    def log_density(h: Array) -> Array:
        prior = ((1 - 0.95**2) * h[0] ** 2 + ((h[1:] - 0.95 * h[:-1]) ** 2).sum()) / (2 * 0.3**2)
        return -prior - (half_squares * jnp.exp(-h) + h / 2).sum()

    return log_density, len(half_squares)


def nuts(log_density: Map, dimension: int, warmup: int, draws: int, key: Array) -> Array:
    start, tune, sample = jax.random.split(key, 3)
    forget = blackjax.adaptation.base.get_filter_adapt_info_fn()
    adaptation = blackjax.window_adaptation(blackjax.nuts, log_density, adaptation_info_fn=forget)
    (state, parameters), _ = adaptation.run(tune, jax.random.normal(start, (dimension,)), warmup)
    kernel = blackjax.nuts(log_density, **parameters)

    def step(state: blackjax.base.State, key: Array) -> tuple[blackjax.base.State, Array]:
        state = kernel.step(key, state)[0]
        return state, state.position

    return lax.scan(step, state, jax.random.split(sample, draws))[1]


def mala(log_density: Map, dimension: int, steps: int, step_size: float, key: Array) -> Array:
    start, sample = jax.random.split(key)
    kernel = blackjax.mala(log_density, step_size)
    first = kernel.init(jax.random.normal(start, (dimension,)))
    return lax.scan(lambda state, key: (kernel.step(key, state)[0], None), first, jax.random.split(sample, steps))[
        0
    ].position


if __name__ == "__main__":
    name, sampler, chains, length, last, where = sys.argv[1:]
    density, size = {"logistic": logistic, "volatility": volatility}[name](Path(where))
    if sampler == "nuts":
        chain = partial(nuts, density, size, int(length), int(last))
    else:
        chain = partial(mala, density, size, int(length), float(last))
    found = measure(spread(jax.vmap(chain), jax.random.split(jax.random.key(1), int(chains))))
    np.save(Path(where, "draws.npy"), found.reshape(-1, size))
