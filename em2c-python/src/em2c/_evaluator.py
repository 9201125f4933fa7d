"""Evaluates a model's functions at a batch of points, in whichever form the user wrote them."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from . import _autodiff
from ._arrays import Array, shaped
from ._errors import InputError, note_point
from ._model import Gradient


class Evaluator:
    """Each function gets its own copy of the points, which it may overwrite."""

    def __init__(self, log_density: Callable[..., Any], gradient: Gradient, vectorized: bool) -> None:
        self._vectorized = vectorized or gradient == "jax"
        self._value = log_density
        self._both = log_density
        if gradient == "jax":
            self._value, self._both = _autodiff.by_jax(log_density, vectorized)
        elif gradient == "torch":
            self._value, self._both = _autodiff.by_torch(log_density)
        elif callable(gradient):
            self._both = _together(log_density, gradient, vectorized)
        elif gradient:
            self._value = lambda x: _pair(log_density(x))[0]

    def evaluate(self, points: Array, with_gradient: bool) -> list[Array]:
        """Returns the log densities, and the gradients if they are asked for."""
        if not with_gradient:
            return [column(self._value, points, self._vectorized, "the log density")]
        if self._vectorized:
            values, slopes = _pair(_of_batch(self._both, points))
            return [_checked(values, (len(points),), "the log density"), _checked(slopes, points.shape, "the gradient")]
        values, slopes = zip(*map(_pair, _of_each(self._both, points)), strict=True)
        return [_stacked(values, (), "the log density"), _stacked(slopes, points.shape[1:], "the gradient")]


def column(function: Callable[..., Any], points: Array, vectorized: bool, what: str) -> Array:
    """Returns a function's number at each point."""
    if vectorized:
        return _checked(_of_batch(function, points), (len(points),), what)
    return _stacked(_of_each(function, points), (), what)


def _together(log_density: Callable[..., Any], gradient: Callable[..., Any], vectorized: bool) -> Callable[..., Any]:
    def both(x: Array) -> tuple[object, object]:
        value = log_density(x.copy())
        # A gradient need not exist where the density is zero.
        if not vectorized and isinstance(value, float) and value == -np.inf:
            return value, np.zeros_like(x)
        return value, gradient(x)

    return both


def _pair(returned: object) -> tuple[Any, Any]:
    if not isinstance(returned, tuple | list) or len(returned) != 2:
        raise InputError(
            f"with gradient=True the function must return (value, gradient), not {type(returned).__name__}"
        )
    value, slope = returned
    return value, slope


def _checked(returned: object, shape: tuple[int, ...], what: str) -> Array:
    if type(returned) is np.ndarray and returned.shape == shape and returned.dtype == np.float64:
        return returned
    return shaped(returned, shape, f"with vectorized=True, {what} of {shape[0]} points")


def _stacked(returned: Sequence[object], shape: tuple[int, ...], what: str) -> Array:
    if not shape and all(isinstance(value, float) for value in returned):
        return np.array(returned)
    return np.array([shaped(value, shape, f"{what} of a point") for value in returned])


def _of_each(function: Callable[..., Any], points: Array) -> list[Any]:
    results: list[Any] = []
    try:
        for point in points.copy():
            results.append(_detached(function(point)))
    except Exception as error:
        note_point(error, points[len(results)])
        raise
    return results


def _detached(result: Any) -> Any:
    """Copies arrays, since a function may return the same one each time."""
    if isinstance(result, np.ndarray):
        return result.copy()
    return tuple(map(_detached, result)) if isinstance(result, tuple) else result


def _of_batch(function: Callable[..., Any], points: Array) -> Any:
    try:
        return function(points.copy())
    except Exception as error:
        if not isinstance(error, InputError):
            _find_point(function, points, error)
        raise


def _find_point(function: Callable[..., Any], points: Array, error: Exception) -> None:
    """Notes on an exception a point that raises its like alone, by trying halves of the batch."""

    def raises(part: Array) -> bool:
        try:
            function(part.copy())
        except Exception as again:
            return type(again) is type(error)
        return False

    while len(points) > 1:
        first, second = np.array_split(points, 2)
        points = first if raises(first) else second
    if raises(points):
        note_point(error, points[0])
