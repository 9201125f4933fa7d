"""The named, shaped variables of a probabilistic program, and the flat unconstrained coordinates that are sampled."""

import math
import re
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ._arrays import Array
from ._errors import SamplingWarning

Shape = tuple[int, ...]

# Draws of the prior to which the start is fitted, and the quantiles at one standard deviation of a normal.
PRIOR_DRAWS = 256
ONE_SD = (0.16, 0.84)


def element_names(name: str, shape: Shape) -> list[str]:
    """Returns `a[0,0]`, `a[0,1]` and so on, or the name of a scalar."""
    return [f"{name}[{','.join(map(str, index))}]" if shape else name for index in np.ndindex(*shape)]


def grouped(names: Sequence[str], columns: Array) -> dict[str, Array]:
    """Returns columns by name. Those that are all the elements of an array, as `element_names` has them, become one."""
    members: dict[str, list[int]] = {}
    for j, name in enumerate(names):
        element = re.fullmatch(r"(.+)\[\d+(,\d+)*\]", name)
        members.setdefault(element[1] if element else name, []).append(j)
    variables = {}
    for base, own in members.items():
        last = names[own[-1]].removeprefix(base)
        shape = tuple(int(index) + 1 for index in re.findall(r"\d+", last))
        if math.prod(shape) == len(own) and element_names(base, shape) == [names[j] for j in own]:
            variables[base] = columns[:, own].reshape(len(columns), *shape)
        else:
            variables.update({names[j]: columns[:, j] for j in own})
    return variables


@dataclass(frozen=True)
class Latent:
    """A free variable. Where it has a constraint, its coordinates have a name and a shape of their own."""

    name: str
    shape: Shape
    coordinate_name: str
    coordinate_shape: Shape

    @property
    def size(self) -> int:
        return math.prod(self.coordinate_shape)


@dataclass(frozen=True, eq=False)
class Variables:
    """`values` gives each latent and deterministic variable at a batch of points. `source` defines the model."""

    latents: Sequence[Latent]
    values: Callable[[Array], Mapping[str, Any]]
    source: object
    dims: Mapping[str, list[str]] = field(default_factory=dict)
    coords: Mapping[str, list[Any]] = field(default_factory=dict)

    @property
    def coordinate_names(self) -> list[str]:
        return [name for one in self.latents for name in element_names(one.coordinate_name, one.coordinate_shape)]

    @property
    def names(self) -> list[str]:
        """The elements of the latent variables, each of which is a coordinate or a derived quantity."""
        return [name for one in self.latents for name in element_names(one.name, one.shape)]

    @property
    def derived_names(self) -> list[str]:
        return [name for one in self._constrained for name in element_names(one.name, one.shape)]

    def derive(self, points: Array) -> Array:
        values = self.values(points)
        return np.hstack([np.reshape(values[one.name], (len(points), -1)) for one in self._constrained], dtype=float)

    @property
    def _constrained(self) -> list[Latent]:
        return [one for one in self.latents if one.coordinate_name != one.name]


def split(point: Any, latents: Sequence[Latent]) -> list[Any]:
    """Returns the coordinates of each latent variable, from a flat vector of any array library."""
    ends = np.cumsum([one.size for one in latents]).tolist()
    return [point[end - one.size : end].reshape(one.coordinate_shape) for one, end in zip(latents, ends, strict=True)]


def start_from(draw_prior: Callable[[], Sequence[Any]]) -> dict[str, Array] | None:
    """Returns a normal that covers the prior, given the unconstrained draws of each variable."""
    try:
        draws = np.hstack([np.reshape(part, (PRIOR_DRAWS, -1)) for part in draw_prior()])
    except NotImplementedError:
        message = "The model's prior cannot be drawn from. If it is improper, log Z is not the model's evidence."
        warnings.warn(message, SamplingWarning, stacklevel=3)
        return None
    mean, sd = np.zeros(draws.shape[1]), np.ones(draws.shape[1])
    for j, values in enumerate(draws.T):
        finite = values[np.isfinite(values)]
        low, high = np.quantile(finite, ONE_SD) if finite.size else (0, 0)
        if high > low:
            mean[j], sd[j] = (low + high) / 2, (high - low) / 2
    return {"mean": mean, "sd": sd}
