"""Models of NumPyro."""

from collections.abc import Callable
from typing import Any

from ._autodiff import jax_batched, jax_doubles, library
from ._errors import InputError
from ._model import Model
from ._variables import PRIOR_DRAWS, Latent, Variables, split, start_from


def from_numpyro(model: Callable[..., object], /, *args: Any, **kwargs: Any) -> Model:
    """Returns the posterior of a NumPyro model called with these arguments. Its log Z is the model's evidence."""
    numpyro, jax = library("numpyro"), library("jax")
    from numpyro.distributions import biject_to
    from numpyro.infer import init_to_feasible
    from numpyro.infer.util import constrain_fn, potential_energy

    def latent_sites(seeded: Callable[..., object]) -> list[dict[str, Any]]:
        trace = numpyro.handlers.trace(seeded).get_trace(*args, **kwargs)
        return [site for site in trace.values() if site["type"] == "sample" and not site["is_observed"]]

    def prior_draw(key: Any) -> list[Any]:
        sites = latent_sites(numpyro.handlers.seed(model, key))
        return [biject_to(site["fn"].support).inv(site["value"]) for site in sites]

    with jax_doubles():
        feasible = numpyro.handlers.substitute(numpyro.handlers.seed(model, 0), substitute_fn=init_to_feasible)
        latents = [_latent(site) for site in latent_sites(feasible)]
        if not latents:
            raise InputError("the NumPyro model has no latent variable to sample")
        start = start_from(lambda: jax.jit(jax.vmap(prior_draw))(jax.random.split(jax.random.key(0), PRIOR_DRAWS)))

    def parameters(point: Any) -> dict[str, Any]:
        return {one.name: part for one, part in zip(latents, split(point, latents), strict=True)}

    def log_density(point: Any) -> Any:
        return -potential_energy(model, args, kwargs, parameters(point))

    def values(point: Any) -> Any:
        return constrain_fn(model, args, kwargs, parameters(point), return_deterministic=True)

    variables = Variables(latents, jax_batched(jax.vmap(values)), source=(model, args, kwargs))
    return Model(log_density, gradient="jax", names=variables.coordinate_names, start=start, _variables=variables)


def _latent(site: dict[str, Any]) -> Latent:
    from numpyro.distributions import biject_to, constraints

    name, support, shape = site["name"], site["fn"].support, tuple(site["value"].shape)
    if support.is_discrete:
        raise InputError(f"the latent variable {name!r} is discrete. Sum it out, as a mixture distribution does")
    free = getattr(support, "base_constraint", support) is constraints.real
    return Latent(name, shape, name if free else f"{name}_unconstrained", biject_to(support).inverse_shape(shape))
