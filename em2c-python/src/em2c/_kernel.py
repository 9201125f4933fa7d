"""Markov kernels that are written in Python."""

import inspect
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _plugins
from ._arrays import Array, numbers, shaped
from ._errors import InputError
from ._metered import Target
from ._plugins import Function, Plugin
from ._settings import Field, Setting, fields_of, resolved, values_of
from ._wire import Link, Message

Count = int | Callable[..., int]

STEPS = Field("steps", "whole", Setting("Steps in one move.", min=1, max=1_000_000), 1)
STEP_SIZE = Setting("Scale of a step. Adapted if not given.", above=0)
METRIC = Field("metric", "metric", Setting("The metric to learn. If not given, the sampler chooses."), optional=True)

# The acceptance rates that suit a random walk and a Langevin step in many dimensions.
WALK_ACCEPTANCE = 0.25
LANGEVIN_ACCEPTANCE = 0.574


def kernel(
    id: str,
    *,
    densities: Count = 1,
    gradients: Count = 0,
    invariant: bool = True,
    acceptance: float | None = None,
    precondition: bool = False,
    walkers: Count = 1,
    state_size: Count = lambda dimension: dimension,
    adapt: Callable[[Array, Array | None], ArrayLike] | None = None,
    prior: bool = False,
    requires: Sequence[str] = (),
) -> Callable[[Function], Function]:
    """Makes `step(points, target, rng, **settings)` a kernel, and so also a sampler that runs chains of it.

    The function takes one step from each row of `points`, and returns the new points, or those and the acceptance.
    Within a step, no point is paid for twice, and the values at the current points are known already.

    Three parameter names have a meaning. `step_size` is adapted unless it has a value. `state` is an array with a row
    of auxiliary variables for each point, to change in place; they begin as standard normals. `learned` is what `adapt`
    returned last, and None before that.

    A count may be a function of `dimension` and of settings, such as `lambda leapfrogs: leapfrogs`.

    Args:
        id: What specs call it: lower-case words joined by hyphens.
        densities: The most log densities that one step of one point evaluates.
        gradients: The most gradients.
        invariant: Whether a step leaves the target exactly invariant.
        acceptance: The rate that `step_size` is adapted to. By default 0.25, or 0.574 with gradients.
        precondition: Whether samplers may learn a metric, under which the target is about standard normal.
        walkers: The fewest points that a step needs. Above 1 it gets the whole ensemble, whose points may interact.
        state_size: The number of columns of `state`.
        adapt: `adapt(points, learned)` returns the next `learned` array, from the recent points. It cannot evaluate.
        prior: Whether it needs `target.prior`.
        requires: Libraries that it needs, whose versions go into each run's key.
    """
    needs = Needs(densities, gradients, walkers, state_size, acceptance)
    declared = {
        "densities": densities != 0,
        "gradients": gradients != 0,
        "invariant": invariant,
        "preconditioned": precondition,
        "adaptive": adapt is not None,
        "prior": prior,
    }
    _plugins.require_id("kernel", id)

    def register(step: Function) -> Function:
        _plugins.defined.append(KernelPlugin(id, step, needs, adapt, declared, requires))
        return step

    return register


@dataclass(frozen=True)
class Needs:
    densities: Count
    gradients: Count
    walkers: Count
    state_size: Count
    acceptance: float | None

    def given(self, available: dict[str, Any]) -> dict[str, Any]:
        """Returns what `PythonKernel.Needs` reads."""
        counts = {}
        for name, least in (("densities", 0), ("gradients", 0), ("walkers", 1), ("state_size", 1)):
            count = resolved(getattr(self, name), available, name)
            if not isinstance(count, int | float | np.number) or not (count >= least and float(count).is_integer()):
                raise InputError(f"`{name}` must be a whole number of at least {least}, not {count!r}")
            counts[name] = int(count)
        usual = LANGEVIN_ACCEPTANCE if counts["gradients"] else WALK_ACCEPTANCE
        acceptance = usual if self.acceptance is None else float(self.acceptance)
        if not 0 < acceptance < 1:
            raise InputError(f"`acceptance` must lie between 0 and 1, not {acceptance}")
        return {**counts, "state": counts["state_size"], "acceptance": acceptance}


class KernelPlugin(Plugin):
    kind = "kernel"

    def __init__(
        self,
        id: str,
        step: Callable[..., Any],
        needs: Needs,
        adapt: Callable[[Array, Array | None], ArrayLike] | None,
        declared: dict[str, bool],
        requires: Sequence[str],
    ) -> None:
        parameters = inspect.signature(step).parameters
        own = fields_of(step, ("points", "target", "rng"), leave=("state", "learned"))
        self._own = [_as_step_size(field) if field.name == "step_size" else field for field in own]
        added = [STEPS, METRIC] if declared["preconditioned"] else [STEPS]
        for field in added:
            if field.name in parameters:
                raise InputError(f"em2c gives {id} the setting `{field.name}` itself. Rename that parameter")
        if ("learned" in parameters) != (adapt is not None):
            raise InputError(f"{id} must have both `adapt` and a parameter called `learned`, or neither")
        declared = declared | {"tunable": "step_size" in parameters, "stateful": "state" in parameters}
        super().__init__(id, step, self._own + added, [name for name, has in declared.items() if has], requires)
        self._needs = needs
        self._adapt = adapt

    def identity(self) -> object:
        return self.function, self._needs, self._adapt

    def handler(self, settings: str) -> Callable[[Link, Message], Message]:
        values = values_of(self._own, settings)

        def answer(link: Link, call: Message) -> Message:
            if call.head["call"] == "move":
                return self._move(link, call, values)
            if call.head["call"] == "needs":
                return Message(self._needs.given(values | {"dimension": call.head["dimension"]}))
            assert self._adapt is not None
            learned = numbers(self._adapt(call.arrays[0].copy(), _unpacked(call.arrays[1])), "what `adapt` returns")
            return Message({}, [np.concatenate([[learned.ndim], learned.shape, learned.ravel()])])

        return answer

    def _move(self, link: Link, call: Message, settings: dict[str, Any]) -> Message:
        points, learned, *carried = call.arrays
        settings = dict(settings)
        if "tunable" in self.abilities:
            settings["step_size"] = call.head["stepSize"]
        if "adaptive" in self.abilities:
            settings["learned"] = _unpacked(learned)
        state = [carried.pop(0).copy()] if "stateful" in self.abilities else []
        if state:
            settings["state"] = state[0]
        rng = _plugins.generator(call)
        rates = []
        for _ in range(call.head["steps"]):
            target = StepTarget(link, points, carried)
            moved, rate = self._outcome(self.function(points.copy(), target, rng, **settings), points)
            points, carried = moved, target.carried_at(moved)
            rates.append(rate)
        return Message({}, [points, np.array([sum(rates) / max(1, len(rates))]), *state, *carried])

    def _outcome(self, returned: object, before: Array) -> tuple[Array, float]:
        what = f"the points that {self.id} returns"
        if isinstance(returned, tuple) and len(returned) == 2:
            rate = float(numbers(returned[1], f"the acceptance that {self.id} returns").mean())
            if rate < 0 or rate > 1:
                raise InputError(
                    f"{self.id} must return its points, or those and an acceptance from 0 to 1, not {rate}"
                )
            return shaped(returned[0], before.shape, what).copy(), rate
        after = shaped(returned, before.shape, what).copy()
        if "invariant" not in self.abilities:
            return after, math.nan
        return after, np.count_nonzero((after != before).any(axis=1)) / len(after)


def _as_step_size(field: Field) -> Field:
    setting = replace(field.setting, help=field.setting.help or STEP_SIZE.help, above=max(field.setting.above, 0))
    return Field(field.name, "number", setting, field.default, optional=True)


def _unpacked(packed: Array) -> Array | None:
    """Returns an array from its number of axes, its shape and its values."""
    if packed.size == 0:
        return None
    flat = packed.ravel()
    axes = int(flat[0])
    return flat[1 + axes :].reshape(flat[1 : 1 + axes].astype(int))


class StepTarget(Target):
    """The target during one step. It remembers each value by the bytes of its point, so that none is paid for twice."""

    def __init__(self, link: Link, points: Array, carried: Sequence[Array]) -> None:
        super().__init__(link, points.shape[1])
        self._carries = ("density", "gradient")[: len(carried)]
        keys = _keys(points)
        self._known: dict[str, dict[bytes, Any]] = {"density": {}, "gradient": {}}
        for what, values in zip(self._carries, carried, strict=True):
            self._remember(what, keys, values)

    def carried_at(self, points: Array) -> list[Array]:
        """Returns the values that the kernel carries, at the points that it has moved to."""
        if not self._carries:
            return []
        return self._evaluate("both" if len(self._carries) == 2 else "density", points)

    def _evaluate(self, what: str, rows: Array) -> list[Array]:
        keys = _keys(rows)
        parts = ["density", "gradient"] if what == "both" else [what]
        missing = [[i for i, key in enumerate(keys) if key not in self._known[part]] for part in parts]
        calls = [(what, parts, missing[0])]
        if missing[0] != missing[-1]:
            calls = [(part, [part], indices) for part, indices in zip(parts, missing, strict=True)]
        for call, given, indices in calls:
            if indices:
                for part, values in zip(given, super()._evaluate(call, rows[indices]), strict=True):
                    self._remember(part, [keys[i] for i in indices], values)
        return [np.array(list(map(self._known[part].__getitem__, keys)), dtype=float) for part in parts]

    def _remember(self, what: str, keys: list[bytes], values: Array) -> None:
        self._known[what].update(zip(keys, values.ravel().tolist() if what == "density" else values, strict=True))


def _keys(rows: Array) -> list[bytes]:
    keys: list[bytes] = np.ascontiguousarray(rows).view(f"V{rows.itemsize * rows.shape[1]}").ravel().tolist()
    return keys
