from collections.abc import Callable
from typing import Any

import numpy as np

from .._arrays import Array
from .._autodiff import jax_doubles
from .._sampler import Run, Sample, sampler

# A proposal has two integrator steps on average, each with two gradients and a density.
EVALUATIONS_PER_PROPOSAL = 6
FEWEST_PROPOSALS = 20


@sampler("blackjax-mclmc", gradient=True, requires=["blackjax", "jax"])
def sample(run: Run, rng: np.random.Generator, chains: int = 4, acceptance: float = 0.9) -> Sample:
    """BlackJAX's Metropolis-adjusted microcanonical sampler, with its own tuning."""
    import blackjax
    import jax
    from blackjax.mcmc import adjusted_mclmc_dynamic as mclmc

    log_density = _in_jax(run)
    kernel = mclmc.build_kernel(integration_steps_fn=mclmc.make_random_trajectory_length_fn(True))
    proposals = max(FEWEST_PROPOSALS, run.budget // (chains * EVALUATIONS_PER_PROPOSAL))

    def tune(position: Any, key: Any) -> Any:
        """The unadjusted sampler learns the metric and a first step, as in BlackJAX's own `mclmc_lrd_warmup`.

        From its default step, the adjusted tuner can take thousands of gradients a proposal. Each stage here spends
        about an eighth of the budget.
        """
        keys = jax.random.split(key, 5)
        rough = blackjax.mclmc.init(position, log_density, keys[0])
        rough, tuned, _ = blackjax.mclmc_find_L_and_step_size(
            blackjax.mclmc.build_kernel(), proposals, rough, keys[1], log_density, frac_tune3=0
        )
        state = mclmc.init(rough.position, log_density, keys[2])
        state, tuned, _ = blackjax.adjusted_mclmc_find_L_and_step_size(
            kernel, log_density, proposals, state, keys[3], acceptance, frac_tune2=0, params=tuned
        )
        return state, tuned, keys[4]

    def step(state: Any, tuned: Any, key: Any) -> Any:
        own, later = jax.random.split(key)
        options = {
            "inverse_mass_matrix": tuned.inverse_mass_matrix,
            "integration_steps_params": (tuned.L / tuned.step_size,),
        }
        return kernel(own, state, log_density, tuned.step_size, **options)[0], tuned, later

    with jax_doubles():
        # Its dynamics need two coordinates, so a single one gets a standard normal beside it.
        starts = np.hstack([run.start.draw(chains), rng.standard_normal((chains, int(run.dimension == 1)))])
        tune, step = jax.jit(tune), jax.jit(step)
        states = []
        try:
            current = [jax.block_until_ready(tune(start, jax.random.key(rng.integers(2**32)))) for start in starts]
            while True:
                states.append(np.array([chain[0].position for chain in current]))
                current = [jax.block_until_ready(step(*chain)) for chain in current]
        except (jax.errors.JaxRuntimeError, ValueError):
            # JAX has wrapped the BudgetSpent of a callback.
            if run.remaining > 0:
                raise
    if not states:
        run.warn("The budget ran out before BlackJAX had tuned its chains, so the draws are their starts.")
    return Sample(np.array(states or [starts])[..., : run.dimension])


def _in_jax(run: Run) -> Any:
    """Returns the target as a JAX function. Value and gradient are asked for apart, so that JAX drops an unused one."""
    import jax
    from jax.experimental.buffer_callback import buffer_callback

    d = run.dimension

    def asking(evaluate: Callable[[Array], Array], shape: tuple[int, ...]) -> Any:
        def ask(context: object, answer: Any, point: Any) -> None:
            np.asarray(answer)[...] = evaluate(np.asarray(point)[:d])

        # It takes a fraction of the time of jax.pure_callback.
        return buffer_callback(ask, jax.ShapeDtypeStruct(shape, np.float64))

    value, gradient = asking(run.log_density, ()), asking(run.gradient, (d,))
    target = jax.custom_jvp(value)
    target.defjvp(lambda points, tangents: (value(points[0]), gradient(points[0]) @ tangents[0][:d]))
    return lambda point: target(point) - (point[d:] ** 2).sum() / 2
