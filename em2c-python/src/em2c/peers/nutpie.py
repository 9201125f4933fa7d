import contextlib
import threading
from typing import Any

import numpy as np

from .._arrays import Array
from .._errors import SamplingError
from .._sampler import Run, Sample, sampler

# nutpie's own warm-up, which is shortened until it takes half of the budget at this many leapfrog steps a draw.
USUAL_WARMUP = 400
SHORTEST_WARMUP = 20
LEAPFROGS = 10
# How often to look whether a chain has given up by itself.
WATCH_SECONDS = 0.1


@sampler("nutpie", gradient=True, requires=["nutpie"])
def sample(run: Run, rng: np.random.Generator, chains: int = 4, adaptation: str = "diag") -> Sample:
    """nutpie's no-U-turn sampler."""
    share = run.budget // chains
    warmup = max(SHORTEST_WARMUP, min(USUAL_WARMUP, share // (4 * LEAPFROGS)))
    options = {"tune": warmup, "draws": share, "adaptation": adaptation}
    states = [_chain(run, share, seed=int(rng.integers(2**32)), **options) for _ in range(chains)]
    length = min(map(len, states))
    if length == 0:
        raise SamplingError("nutpie made no draw. Give a larger budget, or a start where the density is not zero")
    if length <= warmup:
        run.warn("The budget ran out before nutpie had warmed up. Give a larger budget.")
        warmup = length // 2
    return Sample(np.stack([chain[len(chain) - (length - warmup) :] for chain in states], axis=1))


def _chain(run: Run, budget: int, **options: Any) -> list[Array]:
    """Returns the states of one chain, warm-up included. nutpie knows no budget, so it is cancelled at its end."""
    import nutpie
    from nutpie.compiled_pyfunc import from_pyfunc

    floor = run.remaining - budget
    states: list[Array] = []
    ended = threading.Event()
    failures: list[BaseException] = []

    def log_density(point: Array) -> tuple[float, Array]:
        # An exception would make nutpie's thread panic.
        try:
            if not ended.is_set() and run.remaining - 2 >= floor:
                value, gradient = run.log_density_and_gradient(point)
                return float(value), gradient
        except BaseException as error:
            failures.append(error)
        ended.set()
        return -np.inf, np.zeros_like(point)

    def record(point: Array) -> dict[str, Array]:
        if not ended.is_set():
            states.append(point.copy())
        return {"first": point[:1].copy()}

    model = from_pyfunc(
        run.dimension,
        lambda: log_density,
        lambda *seeds: record,
        [np.dtype(float)],
        [(1,)],
        ["first"],
        make_initial_point_fn=lambda seed: run.start.draw(1)[0],
    )
    chain = nutpie.sample(
        model, chains=1, cores=1, blocking=False, progress_bar=False, return_raw_trace=True, **options
    )
    try:
        while not ended.wait(WATCH_SECONDS):
            with contextlib.suppress(TimeoutError):
                if chain.is_finished:
                    break
    finally:
        ended.set()
        chain.cancel()
    if failures:
        raise failures[0]
    return states
