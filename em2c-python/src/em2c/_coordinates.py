"""Reads what a model says of its coordinates: their number, names, bounds, kinds and prior."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ._arrays import Array, numbers, shaped
from ._errors import InputError
from ._model import Model
from ._wire import spelled

# The engine's limit, which is applied here too before a name is made for each coordinate.
MOST_COORDINATES = 100_000


class Prior:
    """SciPy's distributions, or others with `logpdf` and `rvs`: one for each coordinate, or a joint one."""

    def __init__(self, given: Any) -> None:
        self.names = list(given) if isinstance(given, Mapping) else None
        self._joint = not isinstance(given, Mapping | Sequence)
        self._parts = [given] if self._joint else list(given.values() if self.names else given)
        if not self._parts or not all(hasattr(part, "logpdf") and hasattr(part, "rvs") for part in self._parts):
            raise InputError(
                '`prior` must be statements such as "mu ~ normal(0, 5)", or distributions with `logpdf` and `rvs`, '
                "as SciPy's are. Add any other log prior to the log density yourself"
            )
        self.dimension = np.size(given.rvs(random_state=np.random.default_rng(0))) if self._joint else len(self._parts)

    def support(self, side: int, none: float) -> list[float]:
        if self._joint and self.dimension > 1:
            return [none] * self.dimension
        return [float(part.support()[side]) if hasattr(part, "support") else none for part in self._parts]

    def log_density(self, points: Array) -> Array:
        if self._joint:
            return shaped(self._parts[0].logpdf(points), (len(points),), "the prior's logpdf")
        terms = [part.logpdf(column) for part, column in zip(self._parts, points.T, strict=True)]
        return shaped(sum(terms), (len(points),), "the prior's logpdf")

    def draw(self, rng: np.random.Generator, count: int) -> Array:
        draws = [part.rvs(size=count, random_state=rng) for part in self._parts]
        return shaped(draws[0] if self._joint else np.transpose(draws), (count, self.dimension), "the prior's draws")


class Coordinates:
    """The engine checks whatever is not needed here."""

    def __init__(self, model: Model) -> None:
        self._model = model
        prior = [model.prior] if isinstance(model.prior, str) else model.prior
        stated = isinstance(prior, Sequence) and all(isinstance(statement, str) for statement in prior)
        self.statements = list(prior) if stated else None
        self.prior = None if prior is None or stated else Prior(prior)
        names = self._given_names()
        self.dimension = self._dimension(names)
        self.names = [f"x{j + 1}" for j in range(self.dimension)] if names is None else names

    def _given_names(self) -> list[str] | None:
        of_prior = self.prior.names if self.prior else None
        names = of_prior if self._model.names is None else _texts(self._model.names, "names")
        if of_prior is not None and names != of_prior:
            raise InputError(f"`names` must be the keys of `prior`, in their order: {of_prior}")
        return names

    def _dimension(self, names: list[str] | None) -> int:
        model = self._model
        sizes: dict[str, Any] = {} if model.dimension is None else {"dimension": model.dimension}
        if names is not None:
            sizes["names"] = len(names)
        if self.prior is not None:
            sizes["prior"] = self.prior.dimension
        for key, bounds in (("lower", model.lower), ("upper", model.upper)):
            if not isinstance(bounds, Mapping) and np.ndim(np.asarray(bounds, dtype=object)) == 1:
                sizes[key] = np.size(np.asarray(bounds, dtype=object))
        if not sizes:
            raise InputError("give `dimension`, the number of coordinates, or their `names`")
        first, dimension = next(iter(sizes.items()))
        if not isinstance(dimension, int | np.integer) or not 1 <= dimension <= MOST_COORDINATES:
            raise InputError(f"`dimension` must be a whole number from 1 to {MOST_COORDINATES}, not {dimension!r}")
        for key, size in sizes.items():
            if size != dimension:
                raise InputError(f"`{key}` has {size} entries, but `{first}` gives {dimension} coordinates")
        return int(dimension)

    def _bounds(self, key: str, side: int, none: float) -> list[float | str]:
        given = getattr(self._model, key)
        if isinstance(given, Mapping):
            if unknown := [name for name in given if name not in self.names]:
                raise InputError(f"`{key}` names {unknown[0]!r}, which is not among the coordinates {self.names[:10]}")
            given = [given.get(name) for name in self.names]
        listed = np.asarray(given, dtype=object)
        if listed.ndim > 1:
            raise InputError(f"`{key}` must be one number, a list or a dict, not of shape {listed.shape}")
        usual = self.prior.support(side, none) if self.prior else [none] * self.dimension
        pairs = zip(np.broadcast_to(listed, self.dimension), usual, strict=True)
        bounds = numbers([default if bound is None else bound for bound, default in pairs], f"`{key}`")
        return [spelled(bound) for bound in bounds]

    def _start(self, key: str, usual: float) -> list[float] | None:
        start = self._model.start
        if start is None:
            return None
        if not isinstance(start, Mapping) or not set(start) <= {"mean", "sd"}:
            raise InputError("a model's `start` must be a dict with the keys mean and sd")
        values = numbers(start.get(key, usual), f"the start's {key}").ravel()
        if not np.isfinite(values).all():
            raise InputError(f"the start's {key} must be finite")
        return [float(value) for value in values]

    def description(self) -> dict[str, object]:
        """Returns the part of `PythonTarget.Description` that is about coordinates."""
        model = self._model
        return {
            "names": self.names,
            "lower": self._bounds("lower", 0, -math.inf),
            "upper": self._bounds("upper", 1, math.inf),
            "periodic": _texts(model.periodic or (), "periodic"),
            "ordered": [_texts(group, "ordered", nested=True) for group in model.ordered or ()],
            "simplex": [_texts(group, "simplex", nested=True) for group in model.simplex or ()],
            "statements": self.statements,
            "hasOwnPrior": self.prior is not None,
            "startMean": self._start("mean", 0),
            "startSd": self._start("sd", 1),
        }


def _texts(given: Any, key: str, nested: bool = False) -> list[str]:
    if isinstance(given, str) or not np.iterable(given) or not all(isinstance(name, str) for name in given):
        example = '[["a", "b"]]' if nested else '["a", "b"]'
        raise InputError(f"`{key}` must be a list of {'lists of ' * nested}names, such as {example}, not {given!r}")
    return [str(name) for name in given]
