"""The paper's mixture experiments in JAX and single precision, each as one compiled program.

jax_mixtures.py gm25 | gm4-ten | hd
"""

import math
import sys
from collections.abc import Callable
from functools import partial
from typing import NamedTuple, Protocol, TypeVar

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax
from jax_shared import measure, pick, print_sw2, resample, spread, ula

RESTARTS, TOLERANCE = 3, 1e-3


class Density(Protocol):
    def log_density(self, x: Array) -> Array: ...

    def gradient(self, x: Array) -> Array: ...

    def draw(self, count: int, key: Array) -> Array: ...


Proposal = TypeVar("Proposal", bound=Density)


def shares(terms: Array) -> tuple[Array, Array]:
    """Returns the responsibilities and the log densities, from log terms whose last axes are component and point."""
    peak = terms.max(-2, keepdims=True)
    relative = jnp.exp(terms - peak)
    total = relative.sum(-2, keepdims=True)
    return relative / total, (peak + jnp.log(total))[..., 0, :]


class Planar(NamedTuple):
    """Mixtures in the plane, by weights, means and covariances. A leading axis makes a product of blocks."""

    weight: Array
    mx: Array
    my: Array
    xx: Array
    xy: Array
    yy: Array

    def terms(self, x: Array) -> tuple[Array, Array, Array]:
        weight, mx, my, xx, xy, yy = (part[..., None] for part in self)
        determinant = xx * yy - xy * xy
        a, b = x[..., :1, :] - mx, x[..., 1:, :] - my
        u, v = yy / determinant * a - xy / determinant * b, xx / determinant * b - xy / determinant * a
        return jnp.log(weight / jnp.sqrt(determinant) / (2 * np.pi)) - (a * u + b * v) / 2, u, v

    def log_density(self, x: Array) -> Array:
        return shares(self.terms(x)[0])[1].sum(0)

    def gradient(self, x: Array) -> Array:
        terms, u, v = self.terms(x)
        r = shares(terms)[0]
        return -jnp.stack([(r * u).sum(-2), (r * v).sum(-2)], -2)

    def draw(self, count: int, key: Array) -> Array:
        def block(one: Planar, key: Array) -> Array:
            first, second = jax.random.split(key)
            _, mx, my, xx, xy, yy = jnp.stack(one)[:, pick(one.weight, count, first)]
            a, b = jax.random.normal(second, (2, count))
            return jnp.stack([mx + xx**0.5 * a, my + xy / xx**0.5 * a + jnp.sqrt(yy - xy * xy / xx) * b])

        return jax.vmap(block)(self, jax.random.split(key, len(self.weight)))


class Diagonal(NamedTuple):
    """A mixture with diagonal covariances, evaluated by matrix products."""

    weight: Array
    mean: Array
    variance: Array

    def terms(self, x: Array) -> Array:
        level = jnp.log(self.weight) - (jnp.log(2 * np.pi * self.variance) + self.mean**2 / self.variance).sum(1) / 2
        return level[:, None] - (0.5 / self.variance) @ (x * x) + (self.mean / self.variance) @ x

    def log_density(self, x: Array) -> Array:
        return shares(self.terms(x))[1]

    def gradient(self, x: Array) -> Array:
        r = shares(self.terms(x))[0]
        return (self.mean / self.variance).T @ r - x * ((1 / self.variance).T @ r)

    def draw(self, count: int, key: Array) -> Array:
        first, second = jax.random.split(key)
        k = pick(self.weight, count, first)
        return self.mean.T[:, k] + jnp.sqrt(self.variance).T[:, k] * jax.random.normal(
            second, (len(self.mean.T), count)
        )


def seeds(x: Array, count: int, key: Array) -> Array:
    """Greedy k-means++, with a row for each seed."""
    norms = (x * x).sum(0)

    def distances(picks: Array) -> Array:
        if len(x) == 2:
            return (x[0] - x[0, picks, None]) ** 2 + (x[1] - x[1, picks, None]) ** 2
        return jnp.maximum(norms + norms[picks, None] - 2 * x[:, picks].T @ x, 0)

    def add(nearest: Array, key: Array) -> tuple[Array, Array]:
        picks = pick(nearest, 2 + int(math.log(count)), key)
        tried = jnp.minimum(nearest, distances(picks))
        best = tried.sum(1).argmin()
        return tried[best], picks[best]

    keys = jax.random.split(key, count)
    first = jax.random.randint(keys[0], (1,), 0, x.shape[1])
    return x[:, jnp.concatenate([first, lax.scan(add, distances(first)[0], keys[1:])[1]])].T


def likeliest(
    start: Callable[[Array], Proposal], step: Callable[[Proposal], tuple[Proposal, Array]], most: int, key: Array
) -> Proposal:
    """EM from several starts. They go in turn, since under vmap each would take as many steps as the slowest."""

    def em(key: Array) -> tuple[Proposal, Array]:
        fit, score, _, _ = lax.while_loop(
            lambda state: (state[3] < most) & ~(jnp.abs(state[1] - state[2]) < TOLERANCE),
            lambda state: (*step(state[0]), state[1], state[3] + 1),
            (start(key), -jnp.inf, -jnp.inf, 0),
        )
        return fit, score

    fits, scores = lax.map(em, jax.random.split(key, RESTARTS))
    return jax.tree.map(lambda part: part[jnp.nanargmax(scores)], fits)


def fit_planar(components: int, z: Array, key: Array) -> Planar:
    ridge = 1e-3

    def block(x: Array, key: Array) -> Planar:
        centre = x.mean(1)
        x = x - centre[:, None]
        powers = jnp.stack([jnp.ones_like(x[0]), x[0], x[1], x[0] * x[0], x[0] * x[1], x[1] * x[1]], 1)

        def start(key: Array) -> Planar:
            ones = jnp.ones(components)
            mx, my = seeds(x, components, key).T
            return Planar(ones / components, mx, my, ridge * ones, 0 * ones, ridge * ones)

        def step(fit: Planar) -> tuple[Planar, Array]:
            r, log_density = shares(fit.terms(x)[0])
            sums = (r @ powers).T
            mass = sums[0] + 1e-6
            mx, my, xx, xy, yy = sums[1:] / mass
            xx, yy = jnp.maximum(xx - mx * mx, 0), jnp.maximum(yy - my * my, 0)
            xy = jnp.clip(xy - mx * my, -jnp.sqrt(xx * yy), jnp.sqrt(xx * yy))
            return Planar(mass / x.shape[1], mx, my, xx + ridge, xy, yy + ridge), log_density.mean()

        fit = likeliest(start, step, 500, key)
        return fit._replace(mx=fit.mx + centre[0], my=fit.my + centre[1])

    return lax.map(lambda pair: block(*pair), (z, jax.random.split(key, len(z))))


def fit_diagonal(components: int, z: Array, key: Array) -> Diagonal:
    centre = z.mean(1)
    x = z - centre[:, None]
    rows, squared_rows, settled = x.T, x.T**2, 1e-4 * (x * x).mean()

    def maximise(r: Array) -> Diagonal:
        mass = r.sum(1, keepdims=True) + 1e-6
        mean = r @ rows / mass
        return Diagonal(mass[:, 0] / len(rows), mean, jnp.maximum(r @ squared_rows / mass - mean**2, 0) + 1e-4)

    def members(centres: Array) -> Array:
        scores = centres @ x - (centres**2).sum(1, keepdims=True) / 2
        return (scores == scores.max(0)).astype(x.dtype)

    def lloyd(state: tuple[Array, Array, Array]) -> tuple[Array, Array, Array]:
        r = members(state[0])
        sizes = r.sum(1, keepdims=True)
        centres = jnp.where(sizes > 0, r @ rows / sizes, state[0])
        return centres, ((centres - state[0]) ** 2).sum(), state[2] + 1

    def start(key: Array) -> Diagonal:
        first = (seeds(x, components, key), jnp.inf, 0)
        return maximise(members(lax.while_loop(lambda state: (state[1] > settled) & (state[2] < 300), lloyd, first)[0]))

    def step(fit: Diagonal) -> tuple[Diagonal, Array]:
        r, log_density = shares(fit.terms(x))
        return maximise(r), log_density.mean()

    fit = likeliest(start, step, 300, key)
    return fit._replace(mean=fit.mean + centre)


def em2c(
    target: Density,
    start: Proposal,
    fit: Callable[[Array, Array], Proposal],
    size: int,
    iterations: int,
    share: float,
    gamma: float,
    steps: int,
    key: Array,
) -> Array:
    """Returns draws of the last proposal, and exact draws."""

    def iterate(q: Proposal, key: Array) -> tuple[Proposal, None]:
        keys = jax.random.split(key, 5)
        x = q.draw(size, keys[0])
        y = ula(target.gradient, x, gamma, steps, keys[1])
        z = resample(x, y, lambda p: target.log_density(p) - q.log_density(p), share, 0.1, keys[2])
        return fit(ula(target.gradient, z, gamma / 10, 5, keys[3]), keys[4]), None

    keys = jax.random.split(key, iterations + 2)
    last = lax.scan(iterate, start, keys[2:])[0]
    return jnp.stack([last.draw(size, keys[0]), target.draw(size, keys[1])]).reshape(2, -1, size)


def planar(
    means: list[tuple[int, int]], covariance: tuple[float, float, float], blocks: int, gamma: float, key: Array
) -> Array:
    ones = jnp.ones((blocks, len(means)))
    target = Planar(ones / len(means), *(ones * part for part in (*np.transpose(means), *covariance)))
    start = Planar(ones / len(means), 30 * ones, 30 * ones, ones, 0 * ones, ones)
    return em2c(target, start, partial(fit_planar, len(means)), 2000, 25, 0.8, gamma, 10, key)


def high_dimensional(key: Array) -> Array:
    means = jnp.zeros((4, 200)).at[:, :2].set([(-1, 1), (1, 1), (-1, -1), (1, -1)])
    target = Diagonal(jnp.array([0.1, 0.1, 0.1, 0.7]), means, jnp.full((4, 200), 0.05))
    ones = jnp.ones((10, 200))
    start = Diagonal(ones[:, 0] / 10, -2 * ones, 0.01 * ones)
    return em2c(target, start, partial(fit_diagonal, 10), 8000, 15, 0.9, 0.02, 15, key)


if __name__ == "__main__":
    seed = jax.random.key(1)
    if sys.argv[1] == "gm4-ten":
        gm4 = partial(planar, [(-10, 10), (10, -10), (15, 15), (-15, -15)], (3, 4, 10), 5, 2.0)
        print_sw2(measure(spread(partial(lax.map, gm4), jax.random.split(seed, 10))))
    else:
        gm25 = partial(planar, [(5 * i, 5 * j) for i in range(5) for j in range(5)], (0.25, 0, 0.25), 10, 0.35)
        print_sw2(measure(partial(jax.jit({"gm25": gm25, "hd": high_dimensional}[sys.argv[1]]), seed)))
