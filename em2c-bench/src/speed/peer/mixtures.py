"""The paper's mixture experiments in NumPy and scikit-learn, in the stabilised reading.

mixtures.py cell TARGET D KERNEL LAMBDA SEEDS    one cell of the tables
mixtures.py hd SEED                              the 200-dimensional mixture
"""

import json
import sys
import time
import warnings
from collections.abc import Callable
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.mixture import GaussianMixture

warnings.filterwarnings("ignore")

Array = NDArray[np.float64]


class Density(Protocol):
    def logp(self, x: Array) -> Array: ...

    def sample(self, n: int, rng: np.random.Generator) -> Array: ...


class Smooth(Density, Protocol):
    def grad(self, x: Array) -> Array: ...


Move = Callable[[Array], Array]
Fit = Callable[[Array], Density]


def logsumexp(a: Array) -> Array:
    m = a.max(-1)
    return m + np.log(np.exp(a - m[..., None]).sum(-1))


class Block:
    """A mixture of two-dimensional Gaussians."""

    def __init__(self, w: ArrayLike, m: ArrayLike, c: ArrayLike) -> None:
        self.w, self.m, self.c = (np.asarray(v, float) for v in (w, m, c))
        self.p = np.linalg.inv(self.c)
        self.k = np.log(self.w) - 0.5 * np.log(np.linalg.det(self.c)) - np.log(2 * np.pi)

    def _terms(self, x: Array) -> tuple[Array, Array, Array]:
        a, b = x[:, :1] - self.m[:, 0], x[:, 1:] - self.m[:, 1]
        u, v = self.p[:, 0, 0] * a + self.p[:, 0, 1] * b, self.p[:, 0, 1] * a + self.p[:, 1, 1] * b
        return self.k - 0.5 * (a * u + b * v), u, v

    def logp(self, x: Array) -> Array:
        return logsumexp(self._terms(x)[0])

    def grad(self, x: Array) -> Array:
        t, u, v = self._terms(x)
        r = np.exp(t - t.max(1, keepdims=True))
        return -np.stack([(r * u).sum(1), (r * v).sum(1)], 1) / r.sum(1, keepdims=True)

    def sample(self, n: int, rng: np.random.Generator) -> Array:
        k = rng.choice(len(self.w), n, p=self.w / self.w.sum())
        return self.m[k] + np.einsum("nij,nj->ni", np.linalg.cholesky(self.c)[k], rng.standard_normal((n, 2)))


class Product:
    def __init__(self, blocks: list[Block]) -> None:
        self.b = blocks

    def logp(self, x: Array) -> Array:
        return sum((b.logp(x[:, 2 * j : 2 * j + 2]) for j, b in enumerate(self.b)), np.zeros(len(x)))

    def grad(self, x: Array) -> Array:
        return np.hstack([b.grad(x[:, 2 * j : 2 * j + 2]) for j, b in enumerate(self.b)])

    def sample(self, n: int, rng: np.random.Generator) -> Array:
        return np.hstack([b.sample(n, rng) for b in self.b])


BLOCKS = {
    "gm2": Block([0.2, 0.8], [[0, 0], [20, 20]], [[[1, 0], [0, 1]], [[10, -4], [-4, 3]]]),
    "gm4": Block([0.25] * 4, [[-10, 10], [10, -10], [15, 15], [-15, -15]], [[[3, 4], [4, 10]]] * 4),
    "gm25": Block([0.04] * 25, [[5 * i, 5 * j] for i in range(5) for j in range(5)], [0.25 * np.eye(2)] * 25),
}
# (step, kernel steps, iterations) by target, kernel and dimension
SETTINGS: dict[str, dict[str, dict[int, tuple[float, int, int]]]] = {
    "gm2": {
        "rw": {4: (6, 20, 25), 10: (8, 20, 30), 20: (7, 20, 30)},
        "ula": {4: (2.3, 15, 25), 10: (2.3, 15, 30), 20: (2.3, 15, 30)},
    },
    "gm4": {
        "rw": {4: (4.5, 15, 25), 10: (4.5, 15, 25), 20: (5, 15, 25)},
        "ula": {4: (2, 10, 25), 10: (2, 10, 25), 20: (2, 10, 25)},
    },
    "gm25": {
        "rw": {4: (1.5, 10, 15), 10: (2, 15, 20), 20: (2.5, 20, 25)},
        "ula": {4: (0.3, 10, 15), 10: (0.3, 10, 20), 20: (0.35, 10, 25)},
    },
}


def sw2(x: Array, y: Array, rng: np.random.Generator, directions: int = 100) -> float:
    u = rng.standard_normal((x.shape[1], directions))
    u /= np.linalg.norm(u, axis=0)
    return float(np.sqrt(np.mean((np.sort(x @ u, 0) - np.sort(y @ u, 0)) ** 2)))


def rw(target: Density, x: Array, sigma: float, steps: int, rng: np.random.Generator) -> Array:
    x, lp = x.copy(), target.logp(x)
    for _ in range(steps):
        y = x + sigma * rng.standard_normal(x.shape)
        ly = target.logp(y)
        ok = np.log(rng.random(len(x))) < ly - lp
        x[ok], lp[ok] = y[ok], ly[ok]
    return x


def ula(target: Smooth, x: Array, gamma: float, steps: int, rng: np.random.Generator) -> Array:
    for _ in range(steps):
        x = x + gamma * target.grad(x) + np.sqrt(2 * gamma) * rng.standard_normal(x.shape)
    return x


def weights(log_w: Array) -> Array:
    w = np.exp(log_w - log_w.max())
    return w / w.sum()


def tempered(log_ratio: Array, floor: float, eps: float = 0.8) -> Array:
    """Weights at the largest exponent up to eps that keeps the effective sample size at `floor` of the population."""

    def enough(e: float) -> bool:
        w = weights(e * log_ratio)
        return bool(1 / (w @ w) >= floor * len(w))

    low, high = (eps, eps) if enough(eps) else (0, eps)
    while high - low > 1e-6 * high:
        low, high = ((low + high) / 2, high) if enough((low + high) / 2) else (low, (low + high) / 2)
    return weights(low * log_ratio)


def em2c(
    target: Density,
    q: Density,
    move: Move,
    fit: Fit,
    n: int,
    iterations: int,
    lam: float,
    rng: np.random.Generator,
    floor: float = 0,
    local: Move | None = None,
) -> Density:
    for _ in range(iterations):
        pool = q.sample(n, rng)
        w = tempered(target.logp(pool) - q.logp(pool), floor)
        if lam < 1:
            y = move(pool)
            w = np.r_[lam * w, (1 - lam) * tempered(target.logp(y) - q.logp(y), floor)]
            pool = np.vstack([pool, y])
        z = pool[rng.choice(len(pool), n, p=w / w.sum())]
        q = fit(local(z) if local else z)
    return q


def fit_blocks(k: int, rng: np.random.Generator) -> Fit:
    def fit(z: Array) -> Density:
        out = []
        for j in range(z.shape[1] // 2):
            g = GaussianMixture(
                k,
                n_init=3,
                max_iter=500,
                reg_covar=1e-3,
                init_params="k-means++",
                random_state=int(rng.integers(2**31)),
            ).fit(z[:, 2 * j : 2 * j + 2])
            out.append(Block(g.weights_, g.means_, g.covariances_))
        return Product(out)

    return fit


def cell(name: str, d: int, kernel: str, lam: float, seed: int) -> float:
    rng = np.random.default_rng(seed)
    target = Product([BLOCKS[name]] * (d // 2))
    step, steps, iterations = SETTINGS[name][kernel][d]
    start = Product([Block([1], [[30, 30]], [np.eye(2)])] * (d // 2))
    local_steps = 5
    if lam == 1:
        iterations = iterations * (steps + local_steps + 2) // (local_steps + 2)

    def move(x: Array) -> Array:
        if kernel == "rw":
            return np.hstack([rw(b, x[:, 2 * j : 2 * j + 2], step, steps, rng) for j, b in enumerate(target.b)])
        return ula(target, x, step, steps, rng)

    q = em2c(
        target,
        start,
        move,
        fit_blocks(len(BLOCKS[name].w), rng),
        2000,
        iterations,
        lam,
        rng,
        0.1,
        lambda z: ula(target, z, SETTINGS[name]["ula"][d][0] / 10, local_steps, rng),
    )
    return sw2(q.sample(2000, rng), target.sample(2000, rng), rng)


class Diagonal:
    """A mixture of Gaussians with diagonal covariances."""

    def __init__(self, w: ArrayLike, m: ArrayLike, v: ArrayLike) -> None:
        self.w, self.m, self.v = (np.asarray(a, float) for a in (w, m, v))

    def _terms(self, x: Array) -> Array:
        k = np.log(self.w) - 0.5 * (np.log(2 * np.pi * self.v) + self.m**2 / self.v).sum(1)
        return k - 0.5 * (x * x) @ (1 / self.v).T + x @ (self.m / self.v).T

    def logp(self, x: Array) -> Array:
        return logsumexp(self._terms(x))

    def grad(self, x: Array) -> Array:
        t = self._terms(x)
        r = np.exp(t - logsumexp(t)[:, None])
        return r @ (self.m / self.v) - x * (r @ (1 / self.v))

    def sample(self, n: int, rng: np.random.Generator) -> Array:
        k = rng.choice(len(self.w), n, p=self.w / self.w.sum())
        return self.m[k] + np.sqrt(self.v[k]) * rng.standard_normal((n, self.m.shape[1]))


def fit_diagonal(k: int, rng: np.random.Generator, restarts: int, max_iter: int) -> Fit:
    def fit(z: Array) -> Density:
        g = GaussianMixture(
            k,
            covariance_type="diag",
            n_init=restarts,
            max_iter=max_iter,
            reg_covar=1e-4,
            random_state=int(rng.integers(2**31)),
        ).fit(z)
        return Diagonal(g.weights_, g.means_, g.covariances_)

    return fit


def high_dimensional(seed: int) -> dict[str, object]:
    rng = np.random.default_rng(seed)
    means = np.zeros((4, 200))
    means[:, :2] = [(-1, 1), (1, 1), (-1, -1), (1, -1)]
    target = Diagonal([0.1, 0.1, 0.1, 0.7], means, np.full((4, 200), 0.05))
    start = Diagonal([1], np.full((1, 200), -2), np.full((1, 200), 0.01))
    q = em2c(
        target,
        start,
        lambda x: ula(target, x, 0.02, 15, rng),
        fit_diagonal(10, rng, 3, 300),
        8000,
        15,
        0.9,
        rng,
        0.1,
        lambda z: ula(target, z, 0.002, 5, rng),
    )
    x = q.sample(8000, rng)
    mass = np.bincount(target._terms(x).argmax(1), minlength=4) / len(x)
    return {
        "sw2": sw2(x, target.sample(8000, rng), rng),
        "mode_mass": mass.tolist(),
        "mean_variance": float(x[:, 2:].var(0).mean()),
        "floor": sw2(target.sample(8000, rng), target.sample(8000, rng), rng),
    }


if __name__ == "__main__":
    began = time.time()
    if sys.argv[1] == "hd":
        result = high_dimensional(int(sys.argv[2]))
    else:
        name, d, kernel, lam, seeds = sys.argv[2], int(sys.argv[3]), sys.argv[4], float(sys.argv[5]), int(sys.argv[6])
        result = {
            "target": name,
            "d": d,
            "kernel": kernel,
            "lambda": lam,
            "sw2": [round(cell(name, d, kernel, lam, s), 3) for s in range(seeds)],
        }
    print(json.dumps(result | {"seconds": round(time.time() - began, 1)}), flush=True)
