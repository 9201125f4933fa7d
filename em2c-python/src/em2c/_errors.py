"""What em2c raises and warns of, and how a user's exception is told."""

import traceback
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

PACKAGE = Path(__file__).resolve().parent


class InputError(ValueError):
    """Input that cannot work: a bad setting, a function that returns the wrong shape, or no usable Java."""

    __module__ = "em2c"


class SamplingError(RuntimeError):
    """A run that could not go on. The message says why, and what to change."""

    __module__ = "em2c"


class SamplingWarning(UserWarning):
    """A reason not to trust a result."""

    __module__ = "em2c"


class BudgetSpent(Exception):
    """A sampler asked for more evaluations than are left. None were made, so it may return what it has."""

    __module__ = "em2c"


class Stopped(BaseException):
    """Unwinds a plugin whose run the engine has ended. It is no `Exception`, so that plugins let it pass."""


class AtPoint(Exception):
    """Shows the point in a traceback of Python 3.10, which has no notes."""


def note_point(error: BaseException, point: ArrayLike) -> None:
    """Records on an exception the point at which the user's function raised it."""
    note = f"at the point {np.asarray(point).tolist()}"
    vars(error)["point"] = np.array(point)
    if hasattr(error, "add_note"):
        error.add_note(note)
    elif error.__cause__ is None:
        error.__cause__ = AtPoint(note)


def one_line(error: BaseException) -> str:
    """Returns an exception with the last line of the user's code that it passed, and its point."""
    if isinstance(error, InputError | SamplingError):
        return str(error)
    text = f"{type(error).__name__}: {error}".partition("\n")[0]
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if is_users(frame.filename)]
    if frames:
        text += f", at {Path(frames[-1].filename).name}:{frames[-1].lineno}"
    point = getattr(error, "point", None)
    return text + f", at the point {point.tolist()}" if isinstance(point, np.ndarray) else text


def is_users(file: str) -> bool:
    """Returns whether a source file is the user's own, and not of Python, a library or em2c."""
    path = Path(file)
    return not (
        file.startswith("<frozen")
        or {"site-packages", "dist-packages"} & set(path.parts)
        or path.is_relative_to(Path(traceback.__file__).parent)
        or path.resolve().is_relative_to(PACKAGE)
    )
