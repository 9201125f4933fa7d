"""The settings of a plugin, which are the keyword parameters of its function."""

import inspect
import json
import math
import re
import types
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from pathlib import Path
from typing import Annotated, Any, Union, get_args, get_origin, get_type_hints

from ._errors import InputError
from ._wire import spelled

# The engine's names for the types that it checks. It passes other lists, and dicts, on as they are.
TYPES = {bool: "flag", int: "whole", float: "number", str: "text", Path: "path"}
LIST_TYPES = {int: "wholes", float: "numbers"}


@dataclass(frozen=True)
class Setting:
    """Gives a plugin's parameter a help text and a range: `scale: Annotated[float, Setting("A step.", above=0)]`."""

    help: str = ""
    """What `em2c describe` says of it."""
    _: KW_ONLY
    min: float = -math.inf
    """The least value allowed."""
    above: float = -math.inf
    """A bound that values must exceed."""
    max: float = math.inf
    """The greatest value allowed."""


@dataclass(frozen=True)
class Field:
    """One setting. Specs spell its name in camel case, and may spell it as Python does."""

    name: str
    type: str
    setting: Setting
    default: object = None
    optional: bool = False

    @property
    def key(self) -> str:
        return re.sub(r"(?<=[a-z0-9])_([a-z])", lambda letter: letter[1].upper(), self.name)

    def declaration(self) -> dict[str, object]:
        return {
            "name": self.key,
            "type": self.type,
            "optional": self.optional,
            "help": self.setting.help,
            "byDefault": "" if self.default is None else json.dumps(self.default, default=_absolute),
            "min": spelled(self.setting.min),
            "above": spelled(self.setting.above),
            "max": spelled(self.setting.max),
        }


def _absolute(value: object) -> str:
    if not isinstance(value, Path):
        raise TypeError(value)
    return str(value.resolve())


def fields_of(function: Callable[..., object], given: Collection[str], leave: Collection[str] = ()) -> list[Field]:
    """Returns the settings that follow the parameters which em2c gives. One with an array as its default is none."""
    signature = inspect.signature(function)
    try:
        signature.bind_partial(*given)
    except TypeError:
        raise InputError(f"{name_of(function)} must take ({', '.join(given)}) and then its settings") from None
    try:
        hints = get_type_hints(function, include_extras=True)
    except (NameError, TypeError):
        hints = {}
    return [
        _field(parameter, hints.get(parameter.name))
        for parameter in list(signature.parameters.values())[len(given) :]
        if parameter.kind in (parameter.POSITIONAL_OR_KEYWORD, parameter.KEYWORD_ONLY)
        and parameter.name not in leave
        and (parameter.default is parameter.empty or _fits_a_spec(parameter.default))
    ]


def _fits_a_spec(value: object) -> bool:
    try:
        json.dumps(value, default=_absolute, allow_nan=False)
    except (TypeError, ValueError):
        return False
    return True


def _field(parameter: inspect.Parameter, hint: Any) -> Field:
    setting = Setting()
    while get_origin(hint) in (Annotated, Union, types.UnionType):
        parts = [part for part in get_args(hint) if part is not type(None)]
        if get_origin(hint) is Annotated:
            setting = next((part for part in parts if isinstance(part, Setting)), setting)
            hint = parts[0]
        else:
            hint = parts[0] if len(parts) == 1 else object
    default = None if parameter.default is parameter.empty else parameter.default
    own = hint or type(default)
    kind = next((name for known, name in TYPES.items() if _is_subclass(own, known)), _list_type(own))
    return Field(parameter.name, kind, setting, default, optional=parameter.default is None)


def _list_type(hint: Any) -> str:
    """Returns the engine's name for a hint such as `list[float]` or `tuple[int, ...]`."""
    entries = set(get_args(hint)) - {Ellipsis} if get_origin(hint) in (list, tuple, Sequence) else set()
    return next((name for known, name in LIST_TYPES.items() if entries == {known}), "any")


def _is_subclass(hint: Any, known: type) -> bool:
    return get_origin(hint) is None and isinstance(hint, type) and issubclass(hint, known)


def values_of(fields: Collection[Field], text: str) -> dict[str, Any]:
    """Returns the settings that the engine has sent, by their Python names."""
    sent = json.loads(text)
    return {
        field.name: Path(sent[field.key]) if field.type == "path" and sent[field.key] else sent[field.key]
        for field in fields
    }


def resolved(value: Any, available: Mapping[str, object], what: str) -> Any:
    """Returns a declared value, or calls it with those of the available values that it names."""
    if not callable(value):
        return value
    wanted = inspect.signature(value).parameters
    if unknown := [name for name in wanted if name not in available]:
        raise InputError(f"`{what}` asks for `{unknown[0]}`, and can ask only for: {', '.join(available)}")
    return value(**{name: available[name] for name in wanted})


def name_of(function: object) -> str:
    return str(getattr(function, "__name__", type(function).__name__))
