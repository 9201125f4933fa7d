"""Targets that are written in Python."""

import functools
import inspect
from collections.abc import Callable, Sequence
from dataclasses import fields, replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from . import _plugins
from ._arrays import Array, shaped
from ._coordinates import Coordinates
from ._errors import InputError
from ._evaluator import Evaluator, column
from ._model import Model
from ._plugins import Plugin
from ._pool import Pool
from ._settings import fields_of, resolved, values_of
from ._wire import Link, Message

Density = TypeVar("Density", bound=Callable[..., Any] | Model)

# The options that may be given as functions of the settings.
COMPUTED = ("dimension", "names", "lower", "upper", "log_z")


def target(id: str, *, requires: Sequence[str] = (), **options: Any) -> Callable[[Density], Density]:
    """Makes `log_density(x, **settings)` a target, or gives a `Model` an id.

    The gradient, the derived quantities and `exact_draws` get the settings that they name too. `dimension`, `names`,
    `lower`, `upper` and `log_z` may be functions of settings, such as `dimension=lambda size: size`.

    Args:
        id: What specs call it: lower-case words joined by hyphens.
        requires: Libraries that it needs, whose versions go into each run's key.
        **options: Those of `Model`, such as `dimension`, `gradient`, `vectorized`, `log_z` and `exact_draws`.
    """
    _plugins.require_id("target", id)
    known = [option.name for option in fields(Model)[1:] if not option.name.startswith("_")]
    if unknown := [name for name in options if name not in known]:
        raise InputError(f"a target has no option `{unknown[0]}`. It has: {', '.join(known)}")

    def register(density: Density) -> Density:
        _plugins.defined.append(TargetPlugin(id, density, options, requires))
        return density

    return register


class TargetPlugin(Plugin):
    kind = "target"

    def __init__(
        self,
        id: str,
        density: Callable[..., Any] | Model,
        options: dict[str, Any] | None = None,
        requires: Sequence[str] = (),
        *,
        processes: int | None = None,
        stored: bool = True,
    ) -> None:
        settings = [] if isinstance(density, Model) else fields_of(density, ("x",))
        super().__init__(id, density, settings, [], requires)
        self._model = replace(density if isinstance(density, Model) else Model(density), **options or {})
        self._processes = processes
        self._stored = stored
        self._pools: list[Pool] = []

    def identity(self) -> object:
        # Hashing the data takes time, and serves only a run that is stored.
        if not self._stored:
            return None
        variables = self._model._variables
        return self._model if variables is None else (variables.source, self._model.start)

    def handler(self, settings: str) -> Callable[[Link, Message], Message]:
        model = _with_settings(self._model, values_of(self.fields, settings))
        if self._processes is None:
            return Handler(model, Evaluator(model.log_density, model.gradient, model.vectorized)).answer
        self._pools.append(Pool(model, self._processes))
        return Handler(model, self._pools[-1]).answer

    def close(self) -> None:
        while self._pools:
            self._pools.pop().close()


def _with_settings(model: Model, settings: dict[str, Any]) -> Model:
    def bound(function: Any) -> Any:
        if not settings or not callable(function):
            return function
        wanted = inspect.signature(function).parameters
        takes_all = any(parameter.kind is parameter.VAR_KEYWORD for parameter in wanted.values())
        return functools.partial(function, **{key: settings[key] for key in settings if takes_all or key in wanted})

    options = {name: resolved(getattr(model, name), settings, name) for name in COMPUTED}
    if options["dimension"] is None:
        options["dimension"] = settings.get("dimension")
    return replace(
        model,
        log_density=bound(model.log_density),
        gradient=bound(model.gradient),
        exact_draws=bound(model.exact_draws),
        derived={name: bound(function) for name, function in model.derived.items()},
        **options,
    )


class Handler:
    """Answers the calls of `PythonTarget.java`."""

    def __init__(self, model: Model, evaluator: Evaluator | Pool) -> None:
        self._model = model
        self._evaluator = evaluator
        self._coordinates = Coordinates(model)

    def answer(self, link: Link, call: Message) -> Message:
        name = call.head["call"]
        if name in ("density", "both"):
            (points,) = call.arrays
            return Message({}, self._evaluator.evaluate(points, name == "both") if len(points) else [points, points])
        if name == "describe":
            return Message(self._description())
        return Message({}, [self._other(name, call)])

    def _other(self, name: str, call: Message) -> Array:
        model, prior = self._model, self._coordinates.prior
        if name == "derive":
            if model._variables is not None:
                return model._variables.derive(call.arrays[0])
            columns = [column(f, call.arrays[0], model.vectorized, key) for key, f in model.derived.items()]
            return np.column_stack(columns)
        if name == "drawExact":
            assert model.exact_draws is not None
            count = call.head["count"]
            draws = model.exact_draws(_plugins.generator(call), count)
            return shaped(draws, (count, self._coordinates.dimension), "what `exact_draws` returns")
        assert prior is not None
        if name == "prior":
            return prior.log_density(call.arrays[0].copy())
        return prior.draw(_plugins.generator(call), call.head["count"])

    def _description(self) -> dict[str, object]:
        model = self._model
        inputs = [Path(file).resolve() for file in model.inputs]
        if missing := [file for file in inputs if not file.is_file()]:
            raise InputError(f"`inputs` names {missing[0]}, which is not a file")
        return self._coordinates.description() | {
            "derived": list(model.derived) if model._variables is None else model._variables.derived_names,
            "hasGradient": model.gradient is not None and model.gradient is not False,
            "hasDraws": model.exact_draws is not None,
            "logZ": None if model.log_z is None else float(shaped(model.log_z, (), "`log_z`")),
            "inputs": [str(file) for file in inputs],
        }
