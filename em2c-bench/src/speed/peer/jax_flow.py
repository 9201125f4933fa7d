"""EM2C with a spline flow on Two Rings, in JAX and single precision, at the paper's settings."""

from functools import partial

import jax
import jax.numpy as jnp
import numpy as np
import optax
from jax import Array, lax
from jax_shared import measure, pick, print_sw2, resample

BOUND, BINS, SIZE, BATCH = 5.0, 8, 10_000, 250
Network = list[tuple[Array, Array]]
Flow = list[Network]


def spline(v: Array, given: Array, network: Network, inverse: bool) -> tuple[Array, Array]:
    """Returns the image of v, and the log slope there in the forward direction."""
    raw = jax.nn.relu(network[0][0] * given + network[0][1])
    raw = network[2][0] @ jax.nn.relu(network[1][0] @ raw + network[1][1]) + network[2][1]
    # Products with a triangle and with a one-hot bin stand for cumsum and gather, which XLA runs slowly on a CPU.
    triangle = 2 * BOUND * np.tri(BINS + 1, BINS, -1, np.float32)
    knots = [triangle @ jax.nn.softmax(raw[at : at + BINS], 0) - BOUND for at in (0, BINS)]
    slopes = jnp.pad(jax.nn.softplus(raw[2 * BINS :] + 0.5413) + 1e-3, ((1, 1), (0, 0)), constant_values=1)
    inside, u = jnp.abs(v) < BOUND, jnp.clip(v, -BOUND, BOUND)
    chosen = (u >= knots[inverse][1:-1]).sum(0) == jnp.arange(BINS)[:, None]
    (x0, x1), (y0, y1), (d0, d1) = (((a[:-1] * chosen).sum(0), (a[1:] * chosen).sum(0)) for a in (*knots, slopes))
    s = (y1 - y0) / (x1 - x0)
    bend = d0 + d1 - 2 * s
    if inverse:
        a, b, c = (y1 - y0) * (s - d0) + (u - y0) * bend, (y1 - y0) * d0 - (u - y0) * bend, -s * (u - y0)
        t = 2 * c / (-b - jnp.sqrt(jnp.maximum(b * b - 4 * a * c, 0)))
    else:
        t = (u - x0) / (x1 - x0)
    below = s + bend * t * (1 - t)
    slope = s * s * (d1 * t * t + 2 * s * t * (1 - t) + d0 * (1 - t) ** 2) / below**2
    image = x0 + (x1 - x0) * t if inverse else y0 + (y1 - y0) * (s * t * t + d0 * t * (1 - t)) / below
    return jnp.where(inside, image, v), jnp.log(slope) * inside


def log_flow(flow: Flow, x: Array) -> Array:
    a, b, total = x[0], x[1], 0
    for network in flow:
        moved, log_slope = spline(a, b, network, False)
        a, b, total = b, moved, total + log_slope
    return total - (a * a + b * b) / 2


def draw_flow(flow: Flow, noise: Array) -> Array:
    a, b = noise
    for network in reversed(flow):
        a, b = spline(b, a, network, True)[0], a
    return jnp.stack([a, b])


def fresh_flow(key: Array) -> Flow:
    """Returns the identity, whose last layers are zero."""

    def layer(outputs: int, inputs: int, scale: float, key: Array) -> tuple[Array, Array]:
        both = jax.random.uniform(key, (outputs, inputs + 1), minval=-scale, maxval=scale)
        return both[:, :-1], both[:, -1:]

    shapes = [(64, 1, 1.0), (64, 64, 0.125), (3 * BINS - 1, 64, 0.0)]
    return [[layer(*shape, row[at]) for at, shape in enumerate(shapes)] for row in jax.random.split(key, (3, 3))]


def train(flow: Flow, z: Array, key: Array) -> Flow:
    adam = optax.adam(1e-3)

    def step(state: tuple[Flow, optax.OptState], batch: Array) -> tuple[tuple[Flow, optax.OptState], None]:
        change, moments = adam.update(jax.grad(lambda f: -log_flow(f, z[:, batch]).mean())(state[0]), state[1])
        return (optax.apply_updates(state[0], change), moments), None

    orders = jax.vmap(lambda key: jax.random.permutation(key, SIZE))(jax.random.split(key, 8))
    return lax.scan(step, (flow, adam.init(flow)), orders.reshape(-1, BATCH))[0][0]


def log_rings(x: Array) -> Array:
    r = jnp.sqrt(x[0] ** 2 + x[1] ** 2)
    return jnp.logaddexp(-((r - 1) ** 2) / 0.02, -((r - 4) ** 2) / 0.02) - jnp.log(r)


def draw_rings(key: Array) -> Array:
    first, second = jax.random.split(key)
    ring, angle = jax.random.uniform(first, (2, SIZE))
    r = jnp.where(ring < 0.5, 1, 4) + 0.1 * jax.random.normal(second, (SIZE,))
    return r * jnp.stack([jnp.cos(2 * np.pi * angle), jnp.sin(2 * np.pi * angle)])


def random_walk(x: Array, sigma: float, steps: int, key: Array) -> Array:
    def step(state: tuple[Array, Array], keys: Array) -> tuple[tuple[Array, Array], None]:
        y = state[0] + sigma * jax.random.normal(keys[0], x.shape)
        height = log_rings(y)
        accepted = jnp.log(jax.random.uniform(keys[1], (SIZE,))) < height - state[1]
        return (jnp.where(accepted, y, state[0]), jnp.where(accepted, height, state[1])), None

    return lax.scan(step, (x, log_rings(x)), jax.random.split(key, (steps, 2)))[0][0]


def run(key: Array) -> Array:
    """Returns the resampled draws of the last flow, and exact draws. The start is the identity flow, shrunk."""

    def iterate(flow: Flow, given: tuple[Array, Array]) -> tuple[Flow, None]:
        scale, keys = given
        x = scale * draw_flow(flow, jax.random.normal(keys[0], (2, SIZE)))
        y = random_walk(x, 0.9, 10, keys[1])
        z = resample(x, y, lambda p: log_rings(p) - log_flow(flow, p / scale), 0.8, 0, keys[2])
        return train(flow, random_walk(z, 0.1, 5, keys[3]), keys[4]), None

    keys = jax.random.split(key, (7, 5))
    flow = lax.scan(iterate, fresh_flow(keys[0, 0]), (jnp.ones(6).at[0].set(0.2), keys[1:]))[0]
    x = draw_flow(flow, jax.random.normal(keys[0, 1], (2, SIZE)))
    weights = jax.nn.softmax(log_rings(x) - log_flow(flow, x))
    return jnp.stack([x[:, pick(weights, SIZE, keys[0, 2])], draw_rings(keys[0, 3])])


if __name__ == "__main__":
    print_sw2(measure(partial(jax.jit(run), jax.random.key(1))))
