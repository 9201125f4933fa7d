"""One command of the engine, as this program gives it: its spec, its plugins, its progress and its failure."""

import contextlib
import contextvars
import json
import os
import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from . import _engine, _plugins
from ._arrays import Array
from ._dispatch import Dispatcher
from ._errors import InputError, SamplingError, one_line
from ._model import Model
from ._plugins import Plugin
from ._target import TargetPlugin
from ._variables import Variables
from ._wire import Link, Message

BAD_INPUT = 2

_loading = contextvars.ContextVar("loading", default=False)


@contextlib.contextmanager
def refusing() -> Iterator[None]:
    """Refuses commands while a plugin file loads, since each would load the file again."""
    token = _loading.set(True)
    try:
        yield
    finally:
        _loading.reset(token)


@dataclass(frozen=True)
class Reply:
    """What a command gave. `output` is what it printed."""

    status: int
    output: str
    arrays: Sequence[Array]
    chains: int


class Command:
    """`shown` is what reports give as the command. With `progress` None, a bar shows on a terminal or in a notebook."""

    def __init__(self, shown: str, progress: bool | None) -> None:
        if _loading.get():
            raise InputError('it calls em2c while it loads. Put such calls under `if __name__ == "__main__":`')
        self._shown = shown
        self._progress = _is_watched() if progress is None else progress
        self._plugins = _plugins.current()
        self._dispatcher = Dispatcher(self._plugins, lambda plugin, error: self._failures.append((plugin, error)))
        self._failures: list[tuple[Plugin, Exception]] = []
        self._words: set[str] = set()
        self._notes = ""
        self._bar: Any = None

    def add(self, plugin: Plugin) -> str:
        """Offers a plugin to this command alone, and returns its id."""
        self._plugins[plugin.kind, plugin.id] = plugin
        return plugin.id

    def plain(self, value: object) -> Any:
        """Returns a spec as JSON can hold it. A decorated function becomes its id, and a model a target."""
        if isinstance(value, Mapping):
            return {str(key): self.plain(part) for key, part in value.items()}
        if isinstance(value, list | tuple | range):
            return [self.plain(part) for part in value]
        if isinstance(value, np.ndarray | np.generic):
            return self.plain(value.tolist())
        if isinstance(value, os.PathLike):
            return os.fspath(value)
        if isinstance(value, str):
            self._words.add(value)
            return value
        if isinstance(value, float) and not np.isfinite(value):
            return None if np.isinf(value) else "NaN"
        if value is None or isinstance(value, int | float):
            return value
        return self.plain(self._id_of(value))

    def _id_of(self, value: object) -> str:
        for plugin in [*self._plugins.values(), *_plugins.defined]:
            if plugin.function is value:
                return self.add(plugin)
        if isinstance(value, Model):
            return self.add(TargetPlugin(self.free_id(), value))
        advice = ". Decorate it with @em2c.kernel, @em2c.sampler or @em2c.target" if callable(value) else ""
        raise InputError(f"a spec cannot hold {value!r}{advice}")

    def is_target(self, function: object) -> bool:
        return any(plugin.function is function and plugin.kind == "target" for plugin in _plugins.defined)

    def variables_of(self, target: object) -> Variables | None:
        """Returns the variables of a target that is a NumPyro or PyMC model."""
        named = self.plain(target)
        plugin = self._plugins.get(("target", named["type"] if isinstance(named, dict) else named))
        return plugin.function._variables if plugin and isinstance(plugin.function, Model) else None

    def free_id(self) -> str:
        """Returns an id for a target that has none."""
        ids = ["python", *(f"python-{number}" for number in range(2, len(self._plugins) + 2))]
        return next(id for id in ids if ("target", id) not in self._plugins)

    def write(self, spec: object, file: Path) -> list[str]:
        """Writes a spec, and returns the arguments that name it."""
        file.write_text(json.dumps(self.plain(spec)))
        return [str(file), "--from-python"]

    def mention(self, words: Sequence[str]) -> None:
        """Notes words that may be the ids of plugins."""
        self._words.update(words)

    def used(self) -> list[Plugin]:
        """Returns the plugins of this program that the command names."""
        return [plugin for plugin in self._plugins.values() if plugin.id in self._words]

    def run(self, arguments: Sequence[object], *, on_cluster: bool = False) -> Reply:
        """Does the command. It raises if the command could not finish, but not for a failed check or run of a study."""
        used = self.used()
        offered = [plugin for plugin in self._plugins.values() if not on_cluster or plugin.is_built_in]
        request = {
            "arguments": [str(argument) for argument in arguments],
            "shown": self._shown,
            "folder": os.getcwd(),
            "plugins": [plugin.declaration(yields=plugin not in used) for plugin in offered],
        }
        try:
            head, arrays = _engine.ask(Message(request), self._answer, fresh=on_cluster)
        finally:
            if self._bar is not None:
                self._bar.close()
            for plugin in offered:
                plugin.close()
        problem = ("\n" + self._notes).partition("\nem2c: ")[2].strip()
        if head["status"] != 0 and (problem or not head["output"]):
            self.raise_cause_of(problem)
            problem = problem.replace("A plugin of your own needs --plugin", "If it is your own, import its file first")
            raise (InputError if head["status"] == BAD_INPUT else SamplingError)(problem or self._notes)
        return Reply(head["status"], head["output"], arrays, head["chains"])

    def raise_cause_of(self, problem: str, *, own_only: bool = False) -> None:
        """Raises the exception of a plugin that the engine's message tells of, if there is one."""
        for plugin, error in self._failures:
            if one_line(error) in problem and not (own_only and plugin.is_built_in):
                raise error.with_traceback(None) if isinstance(error, InputError) else error

    def _answer(self, link: Link, call: Message) -> Message:
        name = call.head["call"]
        if name == "note":
            self._note(call.head["text"])
        elif name != "progress":
            return self._dispatcher.answer(link, call)
        elif self._progress:
            self._advance(call.head["unit"], call.head["done"], call.head["total"])
        return Message({})

    def _note(self, text: str) -> None:
        self._notes += text
        if self._progress and not text.startswith("em2c: ") and "Results are in" not in text:
            from tqdm import tqdm

            tqdm.write(text.rstrip("\n"), file=sys.stderr)

    def _advance(self, unit: str, done: int, total: int) -> None:
        from tqdm import tqdm

        if self._bar is not None and self._bar.unit != f" {unit}":
            self._bar.close()
            self._bar = None
        if self._bar is None:
            self._bar = tqdm(total=total, unit=f" {unit}", unit_scale=total >= 10_000, smoothing=0)
        self._bar.update(done - self._bar.n)


def _is_watched() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
