"""Whole samplers that are written in Python."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from . import _plugins
from ._arrays import Array, numbers, shaped
from ._errors import BudgetSpent, InputError
from ._metered import Distribution, Target
from ._plugins import Function, Plugin
from ._settings import fields_of, values_of
from ._wire import Link, Message, spelled


def sampler(id: str, *, gradient: bool = False, requires: Sequence[str] = ()) -> Callable[[Function], Function]:
    """Makes `sample(run, rng, **settings)` a sampler. It returns an array of points, or a `Sample`.

    Args:
        id: What specs call it: lower-case words joined by hyphens.
        gradient: Whether it needs the target's gradient.
        requires: Libraries that it needs, whose versions go into each run's key.
    """
    _plugins.require_id("sampler", id)

    def register(function: Function) -> Function:
        fields = fields_of(function, ("run", "rng"))
        _plugins.defined.append(SamplerPlugin(id, function, fields, ["gradients"] if gradient else [], requires))
        return function

    return register


@dataclass(frozen=True)
class Sample:
    """What a sampler knows at its end. em2c thins or resamples the points to the number of draws that is wanted."""

    points: ArrayLike
    """Of shape (n, dimension); or (steps, chains, dimension) for the states of chains after warm-up."""
    log_weights: ArrayLike | None = None
    """The log weight of each of n points, up to a constant."""
    log_z: float | None = None
    """An estimate of the log of the normalising constant."""
    log_z_error: float | None = None
    """Its standard error."""
    statistics: Mapping[str, float] = field(default_factory=dict)
    """Named numbers about the run, such as a count of divergences."""


class Run(Target):
    """The metered target and what a sampler is asked to do. Use it from one thread at a time.

    A call that would pass the budget evaluates nothing and raises `BudgetSpent`, which fails the run if not caught.
    """

    def __init__(self, link: Link, call: Message) -> None:
        super().__init__(link, call.head["dimension"])
        self.budget: int = call.head["budget"]
        """The most evaluations to spend. A density is one, a gradient one, and both together two."""
        self.remaining: int = self.budget
        """The evaluations that are left."""
        self.draws: int = call.head["draws"]
        """How many draws are wanted."""
        self.has_gradient: bool = call.head["hasGradient"]
        """Whether the target has a gradient."""
        self.has_prior: bool = call.head["hasPrior"]
        """Whether it has a `prior`. The log likelihood is then the log density less the prior's."""
        self.start = Distribution(link, self.dimension, "start")
        """Where to start."""
        self._refused: Message | None = None

    @property
    def prior(self) -> Distribution:
        """The target's prior, where it gives one apart from its likelihood."""
        if not self.has_prior:
            raise InputError("the sampler needs the prior apart from the likelihood, and the target gives none")
        return super().prior

    def from_cube(self, cube: ArrayLike) -> Array:
        """Maps uniform points of the unit cube to draws of the prior, or of the start if there is no prior.

        Where that distribution is no such map, as a mixture is not, a normal of the same spread takes its place.
        """
        rows, shape = self._rows(cube)
        points = self._link.call(Message({"call": "fromCube"}, [rows])).arrays[0]
        return points.reshape(*shape, self.dimension).copy()

    def cube_log_likelihood(self, cube: ArrayLike) -> Array:
        """Returns the log of the target over that distribution at `from_cube(cube)`, for one evaluation a point."""
        rows, shape = self._rows(cube)
        return self._evaluate("cubeLikelihood", rows)[0].reshape(shape).copy()

    def warn(self, message: str) -> None:
        """Tells the user why the result may not be trusted."""
        self._link.call(Message({"call": "warn", "text": str(message)}))

    def report(self, points: ArrayLike, **diagnostics: float) -> None:
        """Records the equally weighted points so far, for the report's curves of error against evaluations."""
        rows = self._rows(points)[0]
        if len(rows):
            named = {name: spelled(value) for name, value in diagnostics.items()}
            self._link.call(Message({"call": "report", "diagnostics": named}, [rows]))

    def _evaluate(self, what: str, rows: Array) -> list[Array]:
        request = Message({"call": what}, [rows])
        if len(rows) * (2 if what == "both" else 1) > self.remaining:
            self._refused = request
            raise BudgetSpent(f"only {self.remaining} of {self.budget} evaluations are left")
        reply = self._link.call(request)
        self.remaining = reply.head["remaining"]
        return list(reply.arrays)


class SamplerPlugin(Plugin):
    kind = "sampler"

    def handler(self, settings: str) -> Callable[[Link, Message], Message]:
        def answer(link: Link, call: Message) -> Message:
            run = Run(link, call)
            try:
                returned = self.function(run, _plugins.generator(call), **values_of(self.fields, settings))
            except BudgetSpent:
                # The engine's meter stops the run as overspent, as it does a sampler in Java.
                if run._refused is not None:
                    link.call(run._refused)
                raise
            return self._reply(returned if isinstance(returned, Sample) else Sample(returned), run.dimension)

        return answer

    def _reply(self, sample: Sample, dimension: int) -> Message:
        points = numbers(sample.points, f"the points that {self.id} returns")
        if points.ndim not in (2, 3) or points.shape[-1] != dimension or points.size == 0:
            raise InputError(
                f"{self.id} must return points of shape (n, {dimension}) or (steps, chains, {dimension}), "
                f"not {points.shape}"
            )
        arrays: list[Array] = [points.reshape(-1, dimension)]
        if sample.log_weights is not None:
            weights = shaped(sample.log_weights, points.shape[:-1], f"the log weights that {self.id} returns").ravel()
            if not np.isfinite(weights.max()):
                raise InputError(f"the log weights that {self.id} returns hold NaN or +inf, or are all -inf")
            arrays.append(weights)
        head = {
            "chains": points.shape[1] if points.ndim == 3 else 0,
            "logZ": None if sample.log_z is None else spelled(sample.log_z),
            "logZError": None if sample.log_z_error is None else spelled(sample.log_z_error),
            "statistics": {name: spelled(value) for name, value in sample.statistics.items()},
        }
        return Message(head, arrays)
