"""The target and the distributions that a kernel or a sampler is given. Both live in the engine."""

from numpy.typing import ArrayLike

from ._arrays import Array, numbers
from ._errors import InputError
from ._wire import Link, Message


class Remote:
    """Something in the engine that takes points."""

    def __init__(self, link: Link, dimension: int) -> None:
        self._link = link
        self.dimension = dimension
        """The number of coordinates."""

    def _rows(self, points: ArrayLike) -> tuple[Array, tuple[int, ...]]:
        array = numbers(points, "points")
        if array.shape[-1:] != (self.dimension,):
            raise InputError(f"points must have shape (n, {self.dimension}), but have shape {array.shape}")
        return array.reshape(-1, self.dimension), array.shape[:-1]


class Distribution(Remote):
    """A normalised distribution on the sampler's coordinates. Using it costs no evaluations."""

    def __init__(self, link: Link, dimension: int, name: str) -> None:
        super().__init__(link, dimension)
        self._name = name

    def draw(self, count: int) -> Array:
        """Returns independent draws, of shape (count, dimension). The run's seed fixes them."""
        if count < 0:
            raise InputError(f"cannot draw {count} points")
        return self._link.call(Message({"call": "draw", "of": self._name, "count": int(count)})).arrays[0].copy()

    def log_density(self, points: ArrayLike) -> Array:
        """Returns the log density of each point."""
        rows, shape = self._rows(points)
        return self._link.call(Message({"call": "density", "of": self._name}, [rows])).arrays[0].reshape(shape).copy()


class Target(Remote):
    """The metered target, with any bounds transformed away. Points have shape (n, dimension), or are one point."""

    def log_density(self, points: ArrayLike) -> Array:
        """Returns the log density of each point, which is finite or -inf, for one evaluation a point."""
        rows, shape = self._rows(points)
        return self._evaluate("density", rows)[0].reshape(shape).copy()

    def gradient(self, points: ArrayLike) -> Array:
        """Returns the gradient of the log density at each point, for one evaluation a point."""
        rows, shape = self._rows(points)
        return self._evaluate("gradient", rows)[0].reshape(*shape, self.dimension).copy()

    def log_density_and_gradient(self, points: ArrayLike) -> tuple[Array, Array]:
        """Returns both, for two evaluations a point and in one call of the target."""
        rows, shape = self._rows(points)
        values, slopes = self._evaluate("both", rows)
        return values.reshape(shape).copy(), slopes.reshape(*shape, self.dimension).copy()

    @property
    def prior(self) -> Distribution:
        """The target's prior, where it gives one apart from its likelihood."""
        return Distribution(self._link, self.dimension, "prior")

    @property
    def proposal(self) -> Distribution:
        """The sampler's current proposal, or its start if it learns none."""
        return Distribution(self._link, self.dimension, "proposal")

    def _evaluate(self, what: str, rows: Array) -> list[Array]:
        return list(self._link.call(Message({"call": what}, [rows])).arrays)
