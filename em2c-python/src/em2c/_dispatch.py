"""Hands the engine's calls to the plugins that they name."""

from collections.abc import Callable, Mapping

from ._errors import Stopped, one_line
from ._plugins import Plugin
from ._wire import Link, Message

# A failure of one of these calls comes before any evaluation, and so is a mistake in the input.
PREPARING = ("code", "describe", "needs")


class Dispatcher:
    """Serves one command. An exception goes to the engine as a line of text, and to `failed` as itself."""

    def __init__(self, plugins: Mapping[tuple[str, str], Plugin], failed: Callable[[Plugin, Exception], None]) -> None:
        self._plugins = plugins
        self._failed = failed
        self._handlers: dict[tuple[str, str, str], Callable[[Link, Message], Message]] = {}

    def answer(self, link: Link, call: Message) -> Message:
        head = call.head
        plugin = self._plugins[head["kind"], head["id"]]
        try:
            if head["call"] == "code":
                return Message({"code": plugin.code()})
            key = (plugin.kind, plugin.id, head["settings"])
            if key not in self._handlers:
                self._handlers[key] = plugin.handler(head["settings"])
            return self._handlers[key](link, call)
        except Stopped as stop:
            return Message({"error": str(stop)})
        except Exception as error:
            self._failed(plugin, error)
            return Message({"error": one_line(error), "input": head["call"] in PREPARING})
