"""What all plugins share, and the register of those that have been defined."""

import functools
import importlib.metadata
import inspect
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, ClassVar, TypeVar

import numpy as np

from . import _fingerprint
from ._errors import PACKAGE, InputError
from ._settings import Field, name_of
from ._wire import Link, Message

Function = TypeVar("Function", bound=Callable[..., Any])


class Plugin:
    """A decorated function. Each kind answers the engine's calls in its own way."""

    kind: ClassVar[str]

    def __init__(
        self, id: str, function: Any, fields: Sequence[Field], abilities: Sequence[str], requires: Sequence[str]
    ) -> None:
        if any(field.key == "type" for field in fields):
            raise InputError(f"`type` names the {self.kind} in a spec, so {id} cannot have a setting of that name")
        self.id = id
        self.function = function
        self.fields = fields
        self.abilities = abilities
        self.requires = [requires] if isinstance(requires, str) else requires
        code = getattr(inspect.unwrap(function), "__code__", None)
        self.file = Path(code.co_filename).resolve() if code and Path(code.co_filename).is_file() else None
        self.origin = f"{self.file}:{code.co_firstlineno}" if code and self.file else name_of(function)
        # Hashed now, since the file may be edited later. A script is more than its plugins, so it is left out.
        self.source = _fingerprint.of_file(self.file) if self.file and function.__module__ != "__main__" else ""

    @property
    def is_built_in(self) -> bool:
        return self.file is not None and self.file.is_relative_to(PACKAGE)

    def declaration(self, yields: bool) -> dict[str, object]:
        """Returns what `Declaration.java` reads."""
        doc = inspect.getdoc(self.function) if inspect.isroutine(self.function) else None
        return {
            "kind": self.kind,
            "id": self.id,
            "summary": (doc or f"A {self.kind} in Python.").partition("\n")[0],
            "origin": self.origin,
            "source": self.source,
            "yields": yields or self.is_built_in,
            "settings": [field.declaration() for field in self.fields],
            "abilities": self.abilities,
        }

    def identity(self) -> object:
        """Returns all that the plugin's results depend on, besides its settings and its libraries."""
        return self.function

    def code(self) -> dict[str, str]:
        """Returns the hashes and versions that go into a run's key and provenance."""
        versions = {library: self._version(library) for library in ("numpy", *self.requires)}
        own = _fingerprint.of(self.source, self.abilities, self.identity())
        return versions | {"em2c-python": _package_hash(), f"{self.kind} {self.id}": own}

    def _version(self, library: str) -> str:
        try:
            return f"{library} {importlib.metadata.version(library)}"
        except importlib.metadata.PackageNotFoundError:
            raise InputError(f"{self.id} needs a library that is missing. Run `pip install {library}`") from None

    def handler(self, settings: str) -> Callable[[Link, Message], Message]:
        """Returns what answers the engine's calls for these settings, during one command."""
        raise NotImplementedError

    def close(self) -> None:
        """Ends what the handlers have started."""


def require_id(kind: str, id: object) -> None:
    if not isinstance(id, str):
        raise InputError(f'a {kind} needs an id, as in @em2c.{kind}("my-{kind}")')
    if not re.fullmatch(r"[a-z][a-z0-9]*(-[a-z0-9]+)*", id):
        raise InputError(f"the id {id!r} must be lower-case words joined by hyphens, such as 'my-{kind}'")


@functools.cache
def _package_hash() -> str:
    return _fingerprint.of([_fingerprint.of_file(file) for file in sorted(PACKAGE.rglob("*.py"))])


# In the order of definition. A later plugin replaces an earlier one of its id, as when a notebook's cell is run again.
defined: list[Plugin] = []


def current() -> dict[tuple[str, str], Plugin]:
    return {(plugin.kind, plugin.id): plugin for plugin in defined}


def generator(call: Message) -> np.random.Generator:
    """Returns the generator that the engine has seeded for a call."""
    return np.random.default_rng(call.head["seed"])
