import numpy as np

from .._sampler import Run, Sample, sampler


@sampler("emcee", requires=["emcee"])
def sample(run: Run, rng: np.random.Generator, walkers: int | None = None, stretch: bool = False) -> Sample:
    """emcee's ensemble, with the differential-evolution move or its stretch move."""
    import emcee

    walkers = walkers or max(32, 4 * run.dimension)
    move = emcee.moves.StretchMove() if stretch else emcee.moves.DEMove()
    ensemble = emcee.EnsembleSampler(walkers, run.dimension, run.log_density, moves=move, vectorize=True)
    first = emcee.State(run.start.draw(walkers), random_state=np.random.RandomState(rng.integers(2**32)).get_state())
    steps = max(1, run.budget // walkers - 1)
    ensemble.run_mcmc(first, steps)
    return Sample(
        ensemble.get_chain(discard=steps // 2), statistics={"acceptance": ensemble.acceptance_fraction.mean()}
    )
