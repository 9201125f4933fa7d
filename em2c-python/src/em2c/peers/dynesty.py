import io
from contextlib import redirect_stderr, redirect_stdout, suppress

import numpy as np

from .._errors import BudgetSpent
from .._sampler import Run, Sample, sampler

# dynesty's own default.
USUAL_LIVE_POINTS = 500
# The share of the budget that it is told of, since it passes its limit by up to one new point.
PLANNED = 0.98


@sampler("dynesty", requires=["dynesty"])
def sample(run: Run, rng: np.random.Generator, live_points: int | None = None) -> Sample:
    """dynesty's dynamic nested sampler, with the bounds and the moves that it chooses for the dimension."""
    import dynesty

    d = run.dimension
    # About what a new point costs with uniform draws, a random walk and slices; the prior shrinks by some 2d + 10 nats.
    calls = 2 * d + 2 if d < 10 else d + 20 if d <= 20 else 5 * (d + 3)
    live_points = live_points or max(2 * d + 25, min(USUAL_LIVE_POINTS, run.budget // (calls * (2 * d + 10))))
    nested = dynesty.DynamicNestedSampler(
        lambda cube: float(run.cube_log_likelihood(cube)), lambda cube: cube, d, nlive=live_points, rstate=rng
    )
    # dynesty prints any exception that passes through it. A batch that the budget cuts off is simply left out.
    with suppress(BudgetSpent), redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
        nested.run_nested(maxcall=int(PLANNED * run.budget), print_progress=False)
    if run.remaining <= (1 - PLANNED) * run.budget and nested.batch == 0:
        run.warn("The budget ran out in or soon after dynesty's first pass, which may not have converged.")
    results = nested.results
    return Sample(run.from_cube(results.samples), results.logwt, results.logz[-1], results.logzerr[-1])
