"""A density with all that em2c may know about it."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from ._errors import InputError

if TYPE_CHECKING:
    from ._variables import Variables

Gradient = Callable[..., Any] | bool | Literal["jax", "torch"] | None
Bounds = ArrayLike | Sequence[float | None] | Mapping[str, float | None] | None


@dataclass(frozen=True, eq=False)
class Model:
    """A log density with its options. `sample` takes one, or the same options as keywords; so does `target`."""

    log_density: Callable[..., Any]
    """Takes a point of shape (dimension,) and returns a number, up to a constant. With `prior`, the log likelihood."""
    dimension: int | None = None
    """The number of coordinates, unless the names, the bounds or the prior tell it."""
    _: KW_ONLY
    gradient: Gradient = None
    """A function like `log_density`; True if that returns `(value, gradient)`; or "jax" or "torch" to derive it."""
    vectorized: bool = False
    """Whether the functions take an array of shape (n, dimension), and return a result for each row."""
    names: Sequence[str] | None = None
    """A name for each coordinate. By default x1, x2 and so on."""
    lower: Bounds = None
    """One bound for all coordinates, a list with None for no bound, or a dict by name."""
    upper: Bounds = None
    """Likewise. Equal bounds fix a coordinate."""
    periodic: Sequence[str] = ()
    """The names of coordinates whose two bounds are one point."""
    ordered: Sequence[Sequence[str]] = ()
    """Groups of names, each of coordinates that increase."""
    simplex: Sequence[Sequence[str]] = ()
    """Groups of positive coordinates that sum to 1. The density is with respect to all but the last of each."""
    prior: Any = None
    """Statements such as "mu ~ normal(0, 5)"; SciPy distributions in a list, or in a dict by name; or a joint one."""
    derived: Mapping[str, Callable[..., Any]] = field(default_factory=dict)
    """Further functions of a point, which are summarised and returned beside the draws."""
    start: Mapping[str, ArrayLike] | None = None
    """The `mean` and `sd` of a normal that samplers start from. By default the prior, or one within the bounds."""
    log_z: float | None = None
    """The true log of the normalising constant, for scoring."""
    exact_draws: Callable[[np.random.Generator, int], ArrayLike] | None = None
    """`exact_draws(rng, n)` returns n independent draws, for scoring. Samplers never see them."""
    inputs: Sequence[str | os.PathLike[str]] = ()
    """Files that the density reads. A change to one redoes stored runs."""
    _variables: Variables | None = field(default=None, repr=False)
    """How a NumPyro or PyMC model's variables follow from the coordinates. `from_numpyro` and `from_pymc` set it."""

    def __post_init__(self) -> None:
        if not callable(self.log_density):
            raise InputError(f"the log density must be a function, not {type(self.log_density).__name__}")
        named = isinstance(self.gradient, str) and self.gradient in ("jax", "torch")
        if not (named or callable(self.gradient) or isinstance(self.gradient, bool | None)):
            raise InputError(f'`gradient` must be a function, True, "jax" or "torch", not {self.gradient!r}')
        if not isinstance(self.derived, Mapping) or not all(map(callable, self.derived.values())):
            raise InputError('`derived` must be a dict of functions, such as {"total": lambda x: x[0] + x[1]}')
