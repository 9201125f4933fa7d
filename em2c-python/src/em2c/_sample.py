"""`sample`, the one function to begin with."""

import os
import sys
import tempfile
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ._command import Command
from ._errors import InputError, SamplingWarning
from ._model import Bounds, Gradient, Model
from ._pymc import from_pymc
from ._result import Result
from ._target import TargetPlugin

# The standard error of log Z at which `auto` stops where no budget is given. Half of it costs four times as much.
USUAL_PRECISION = 0.005

Component = str | Mapping[str, Any] | Callable[..., Any]


def sample(
    log_density: Component | Model | Any,
    dimension: int | None = None,
    *,
    gradient: Gradient = None,
    vectorized: bool = False,
    lower: Bounds = None,
    upper: Bounds = None,
    names: Sequence[str] | None = None,
    periodic: Sequence[str] | None = None,
    ordered: Sequence[Sequence[str]] | None = None,
    simplex: Sequence[Sequence[str]] | None = None,
    prior: Any = None,
    derived: Mapping[str, Callable[..., Any]] | None = None,
    start: Mapping[str, Any] | Result | None = None,
    sampler: Component = "auto",
    budget: float | None = None,
    draws: int | None = None,
    seed: int = 1,
    check_gradient: bool = True,
    processes: int | None = None,
    threads: int | None = None,
    out: str | os.PathLike[str] | None = None,
    progress: bool | None = None,
) -> Result:
    """Draws from a density that is known up to a constant, and estimates that constant.

    Args:
        log_density: A function of a point of shape (dimension,). Or else a `Model`, a PyMC model, or a target's id.
        dimension: The number of coordinates, unless the names, the bounds or the prior tell it.
        gradient: A function; True if `log_density` returns `(value, gradient)`; or "jax" or "torch" to derive it.
        vectorized: Whether the functions take an array of shape (n, dimension), and return a result for each row.
        lower: One bound for all coordinates, a list with None for no bound, or a dict by name.
        upper: Likewise. Equal bounds fix a coordinate.
        names: A name for each coordinate. By default x1, x2 and so on.
        periodic: The names of coordinates whose two bounds are one point.
        ordered: Groups of names, each of coordinates that increase.
        simplex: Groups of names, each of positive coordinates that sum to 1.
        prior: Statements such as "mu ~ normal(0, 5)", or SciPy distributions. `log_density` is then the log likelihood.
        derived: Further functions of a point by name, which are summarised and returned beside the draws.
        start: `{"mean": 0, "sd": 3}`, `{"proposal": path}` or an earlier result. It should cover all of the modes.
        sampler: An id, or a dict with the id as its "type" and settings. `em2c describe` lists both.
        budget: The most evaluations to spend. A density is one, a gradient one, and both together two. Without
            one, `auto` stops once log Z has a standard error of 0.005, or at a million.
        draws: How many draws to return; by default 2,000.
        seed: The seed of all randomness.
        check_gradient: Whether to compare the gradient with finite differences before its first use.
        processes: How many processes evaluate a slow density. It changes no draw.
        threads: The engine's threads; by default one for each core. It changes no draw.
        out: A folder for the run's files and checkpoints. The same call goes on from where it was interrupted.
        progress: Whether to show a bar; by default on a terminal and in a notebook.

    Raises:
        InputError: If the arguments cannot work.
        SamplingError: If the run fails. An exception of your own function is raised as itself, with its `point`.
    """
    given = {
        "dimension": dimension,
        "gradient": gradient,
        "vectorized": vectorized or None,
        "lower": lower,
        "upper": upper,
        "names": names,
        "periodic": periodic,
        "ordered": ordered,
        "simplex": simplex,
        "prior": prior,
        "derived": derived,
    }
    if processes is not None and (not isinstance(processes, int) or processes < 1):
        raise InputError(f"`processes` must be a whole number of at least 1, not {processes!r}")
    settings = {"type": sampler} if isinstance(sampler, str) else sampler
    if budget is None and isinstance(settings, Mapping) and settings.get("type") == "auto":
        sampler = {"precision": USUAL_PRECISION, **settings}
    command = Command("em2c.sample(...)", progress)
    model = _model(command, log_density, {name: value for name, value in given.items() if value is not None})
    if model is not None:
        log_density = command.add(TargetPlugin(command.free_id(), model, processes=processes, stored=out is not None))
    elif processes is not None:
        raise InputError("`processes` needs a function or a Model, and not a target's id")

    with tempfile.TemporaryDirectory(prefix="em2c-") as scratch:
        if isinstance(start, Result):
            start.save_proposal(Path(scratch, "start.json"))
            start = {"proposal": Path(scratch, "start.json")}
        spec = {
            "target": log_density,
            "start": start,
            "sampler": sampler,
            "budget": budget,
            "draws": draws,
            "seed": seed,
            "checkGradient": check_gradient,
        }
        folder = Path(scratch, "run") if out is None else Path(out).resolve()
        arguments = ["run", *command.write(spec, Path(scratch, "sample.json")), f"--out={folder}"]
        arguments += ["--files=proposal,report"] if out is None else []
        arguments += [] if threads is None else [f"--threads={threads}"]
        reply = command.run(arguments)
        result = Result(reply, folder, command.variables_of(log_density))
    for warning in result.warnings:
        warnings.warn(warning, SamplingWarning, stacklevel=2)
    return result


def _model(command: Command, given: Any, options: dict[str, Any]) -> Model | None:
    """Returns the model that the arguments describe, or None if they name a target."""
    if "pymc" in sys.modules and isinstance(given, sys.modules["pymc"].Model):
        given = from_pymc(given)
    if isinstance(given, str | Mapping) or (isinstance(given, Model) and given._variables is not None):
        if options:
            raise InputError(f"`{next(iter(options))}` is for a function. This target says such things itself")
        return given if isinstance(given, Model) else None
    if isinstance(given, Model):
        return replace(given, **options)
    return None if not options and command.is_target(given) else Model(given, **options)
