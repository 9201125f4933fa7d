"""Models of PyMC."""

import math
from typing import Any

import numpy as np

from ._arrays import Array
from ._autodiff import library
from ._errors import InputError
from ._model import Model
from ._variables import PRIOR_DRAWS, Latent, Variables, element_names, split, start_from


def from_pymc(model: Any = None) -> Model:
    """Returns the posterior of a PyMC model, by default of the enclosing one. Its log Z is the model's evidence."""
    pm = library("pymc")
    import pytensor
    from pytensor.gradient import NullTypeGradError

    model = pm.modelcontext(model)
    if not model.free_RVs:
        raise InputError("the PyMC model has no free variable to sample")
    if model.discrete_value_vars:
        name = model.discrete_value_vars[0].name
        raise InputError(f"the free variable {name!r} is discrete. Sum it out, as a mixture distribution does")
    coordinates = [model.rvs_to_values[variable] for variable in model.free_RVs]
    shapes = {name: tuple(map(int, shape)) for name, shape in model.eval_rv_shapes().items()}
    latents = [
        Latent(variable.name, shapes[variable.name], value.name, shapes[value.name])
        for variable, value in zip(model.free_RVs, coordinates, strict=True)
    ]
    point = pytensor.tensor.dvector("point")
    pieces = {
        value: value.type.filter_variable(part.astype(value.dtype))
        for value, part in zip(coordinates, split(point, latents), strict=True)
    }

    def of_point(graphs: list[Any]) -> Any:
        return pytensor.graph.graph_replace(graphs, pieces, strict=False)

    def compiled(outputs: Any) -> Any:
        return model.compile_fn(outputs, inputs=[point], point_fn=False, on_unused_input="ignore")

    (log_density,) = of_point([pm.pytensorf.rewrite_pregrad(model.logp())])
    try:
        outputs = [log_density, pytensor.grad(log_density, point)]
    except (NotImplementedError, NullTypeGradError):
        outputs = log_density
    shown = [*model.free_RVs, *model.deterministics]
    at_point = compiled(of_point(model.replace_rvs_by_values(shown)))

    def values(points: Array) -> dict[str, Array]:
        rows = [at_point(row) for row in points.copy()]
        return {variable.name: np.array([row[k] for row in rows]) for k, variable in enumerate(shown)}

    variables = Variables(
        latents,
        values,
        source=_source(log_density),
        dims={one.name: list(dims) for one in shown if all(dims := model.named_vars_to_dims.get(one.name, [None]))},
        coords={name: list(labels) for name, labels in model.coords.items() if labels is not None},
    )
    angles = _angles(model, latents)
    return Model(
        compiled(outputs),
        gradient=isinstance(outputs, list),
        names=variables.coordinate_names,
        lower=dict.fromkeys(angles, -math.pi),
        upper=dict.fromkeys(angles, math.pi),
        periodic=angles,
        start=start_from(lambda: _prior_draws(model)),
        _variables=variables,
    )


def _angles(model: Any, latents: list[Latent]) -> list[str]:
    """PyMC wraps the whole line around a circle, on which scale the density has no finite integral."""
    from pymc.logprob.transforms import CircularTransform

    return [
        name
        for variable, latent in zip(model.free_RVs, latents, strict=True)
        if isinstance(model.rvs_to_transforms[variable], CircularTransform)
        for name in element_names(latent.coordinate_name, latent.coordinate_shape)
    ]


def _prior_draws(model: Any) -> Any:
    transforms = model.rvs_to_transforms
    free = [
        one if transforms[one] is None else transforms[one].forward(one, *one.owner.inputs) for one in model.free_RVs
    ]
    # The few draws would not repay compiling.
    with np.errstate(all="ignore"):
        return library("pymc").draw(free, draws=PRIOR_DRAWS, random_seed=0, mode="FAST_COMPILE")


def _source(graph: Any) -> object:
    """Returns the graph as text, and its data, which are read when a run begins since `pm.set_data` may change them."""
    import pytensor

    leaves = list(pytensor.graph.graph_inputs([graph]))
    constants = [leaf.data for leaf in leaves if hasattr(leaf, "data")]
    shared = [leaf.container.storage for leaf in leaves if hasattr(leaf, "container")]
    return pytensor.dprint(graph, file="str"), constants, shared
