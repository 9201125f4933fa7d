"""A process in which the engine runs plugin files: `python -m em2c._worker PARENT`."""

import contextlib
import importlib.util
import os
import signal
import sys
import traceback
from importlib.machinery import SourceFileLoader
from pathlib import Path

from . import _command, _plugins
from ._dispatch import Dispatcher
from ._errors import InputError, one_line
from ._pool import exit_with
from ._text import read_text
from ._wire import EngineGone, Link, Message

GREETING = b"\nem2c worker 1\n"


class Worker:
    def __init__(self) -> None:
        self._dispatcher = Dispatcher({}, self._show)
        self._shown: set[str] = set()

    def answer(self, link: Link, call: Message) -> Message:
        if call.head["call"] != "load":
            return self._dispatcher.answer(link, call)
        for file in dict.fromkeys(Path(name).resolve() for name in call.head["files"]):
            try:
                _load(file)
            except (Exception, SystemExit) as error:
                self._show(None, error)
                return Message({"error": f"{file}: {one_line(error)}", "input": True})
        self._dispatcher = Dispatcher(_plugins.current(), self._show)
        return Message({"plugins": [plugin.declaration(yields=False) for plugin in _plugins.defined]})

    def _show(self, plugin: _plugins.Plugin | None, error: BaseException) -> None:
        """Prints a traceback once, however many runs meet it."""
        place = "".join(traceback.format_tb(error.__traceback__))
        if not isinstance(error, InputError) and place not in self._shown:
            self._shown.add(place)
            traceback.print_exception(error)


def _load(file: Path) -> None:
    if not file.is_file():
        raise InputError("no such file")
    if any(plugin.file == file for plugin in _plugins.defined):
        return  # An earlier file has imported it.
    name = file.stem if file.stem not in sys.modules and file.stem not in sys.stdlib_module_names else f"{file.stem}_"
    spec = importlib.util.spec_from_file_location(name, file, loader=SourceFileLoader(name, str(file)))
    assert spec is not None
    sys.path.append(str(file.parent))
    sys.modules[name] = importlib.util.module_from_spec(spec)
    before = len(_plugins.defined)
    with _command.refusing():
        exec(compile(read_text(file), file, "exec"), vars(sys.modules[name]))
    if len(_plugins.defined) == before:
        raise InputError("holds no plugin. Decorate a function with @em2c.kernel, @em2c.sampler or @em2c.target")


def main() -> None:
    # The engine decides when this process ends. If a signal to both ended it first, its run would count as failed.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: None)
    exit_with(int(sys.argv[1]))
    # The pipes move to descriptors of their own, so that a plugin can neither print into one nor read from the other.
    with open(os.dup(0), "rb") as incoming, open(os.dup(1), "wb") as outgoing, contextlib.suppress(EngineGone):
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        sys.stdout = sys.stderr
        outgoing.write(GREETING)
        outgoing.flush()
        worker = Worker()
        link = Link(incoming, outgoing, worker.answer)
        link.call(worker.answer(link, link.read()))


if __name__ == "__main__":
    main()
