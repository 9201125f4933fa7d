import numpy as np

from .._sampler import Run, Sample, sampler

# nautilus's own default, and the batch in which it evaluates.
USUAL_LIVE_POINTS = 2000
BATCH = 100


@sampler("nautilus", requires=["nautilus-sampler"])
def sample(
    run: Run, rng: np.random.Generator, live_points: int | None = None, effective_draws: int = 10_000, networks: int = 4
) -> Sample:
    """nautilus: importance nested sampling, with bounds that neural networks learn."""
    import nautilus

    d = run.dimension
    # Exploring takes about 6(d + 5) evaluations for each live point, and a bound needs d + 50 points or more.
    live_points = live_points or max(d + 100, min(USUAL_LIVE_POINTS, run.budget // (10 * (d + 5))))
    nested = nautilus.Sampler(
        lambda cube: cube,
        lambda cube: run.cube_log_likelihood(cube[:, :d]),
        n_dim=max(2, d),  # It refuses a single coordinate.
        n_live=live_points,
        n_networks=networks,
        n_batch=BATCH,
        vectorized=True,
        seed=int(rng.integers(2**32)),
    )
    # Only the points drawn after the exploration are unbiased, but a run that is cut short needs all that it has.
    if not nested.run(n_eff=effective_draws, n_like_max=max(1, run.budget - BATCH + 1), discard_exploration=True):
        nested.discard_exploration = False
    if not nested.explored:
        run.warn("The budget ran out before nautilus had finished exploring. Give a larger budget.")
    cube, log_weights, _ = nested.posterior()
    return Sample(run.from_cube(cube[:, :d]), log_weights, nested.log_z, nested.n_eff**-0.5)
