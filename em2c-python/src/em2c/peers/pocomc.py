from types import SimpleNamespace

import numpy as np

from .._errors import BudgetSpent
from .._sampler import Run, Sample, sampler

# pocoMC's own defaults, which a smaller budget scales down together.
USUAL_ACTIVE = 256
FEWEST_ACTIVE = 32
EFFECTIVE_PER_ACTIVE = 2
TOTAL_PER_ACTIVE = 16


@sampler("pocomc", requires=["pocomc", "torch"])
def sample(run: Run, rng: np.random.Generator, active: int | None = None, flow: str = "nsf6") -> Sample:
    """pocoMC: sequential Monte Carlo that a normalising flow preconditions."""
    import pocomc
    import torch

    d = run.dimension
    prior = run.prior if run.has_prior else run.start
    # A run takes some 40 iterations, each of about d + 5 steps of every active particle.
    active = active or max(FEWEST_ACTIVE, min(USUAL_ACTIVE, run.budget // (40 * (d + 5))))
    # pocoMC sets the global generators and PyTorch's threads, which are the user's.
    numpy_state, threads = np.random.get_state(), torch.get_num_threads()
    with torch.random.fork_rng(devices=[]):
        try:
            smc = pocomc.Sampler(
                SimpleNamespace(logpdf=prior.log_density, rvs=prior.draw, bounds=np.tile([-np.inf, np.inf], (d, 1))),
                lambda points: run.log_density(points) - prior.log_density(points),
                n_dim=d,
                n_active=active,
                n_effective=EFFECTIVE_PER_ACTIVE * active,
                n_steps=max(1, d // 2),  # Its own default, but for 0 in one dimension.
                flow=flow,
                vectorize=True,
                random_state=int(rng.integers(2**32)),
            )
            smc.run(n_total=TOTAL_PER_ACTIVE * active, n_evidence=TOTAL_PER_ACTIVE * active, progress=False)
            log_z, error = smc.evidence()
        except BudgetSpent:
            if smc.warmup:
                raise
            run.warn("The budget ran out before pocoMC had finished. Give a larger budget.")
            log_z, error = smc.particles.compute_logw_and_logz(1.0)[1], None
        finally:
            np.random.set_state(numpy_state)
            torch.set_num_threads(threads)
    points, log_weights, *_ = smc.posterior(return_logw=True)
    return Sample(points, log_weights, log_z, error)
