"""The Java engine: a child process that stays warm between calls, and talks over two pipes."""

import atexit
import contextlib
import os
import subprocess
import tempfile
from collections.abc import Callable

from ._errors import SamplingError
from ._launcher import environment, launcher
from ._wire import EngineGone, Link, Message

# How long the engine may take to end its processes and cancel its cluster jobs, after Ctrl-C and at Python's exit.
INTERRUPT_SECONDS = 1.0
EXIT_SECONDS = 20.0

Answer = Callable[[Link, Message], Message]


class Engine:
    """One JVM, which does one command at a time."""

    def __init__(self) -> None:
        script, variables = launcher(), environment()
        their_input, our_output = os.pipe()
        our_input, their_output = os.pipe()
        self._outgoing = open(our_output, "wb")  # noqa: SIM115
        self._incoming = open(our_input, "rb")  # noqa: SIM115
        self._log = tempfile.TemporaryFile()  # noqa: SIM115
        self._greeted = False
        try:
            self.process = subprocess.Popen(
                ["/bin/sh", script, "engine", f"/dev/fd/{their_input}", f"/dev/fd/{their_output}", str(os.getpid())],
                stdin=subprocess.DEVNULL,
                stdout=self._log,
                stderr=self._log,
                pass_fds=(their_input, their_output),
                env=variables,
                # Ctrl-C is for Python alone, which may be doing something else.
                start_new_session=True,
            )
        finally:
            os.close(their_input)
            os.close(their_output)
        _running.add(self)

    def ask(self, request: Message, answer: Answer) -> Message:
        """Does a command. Whatever breaks into the conversation ends this engine."""
        link = Link(self._incoming, self._outgoing, answer)
        try:
            if not self._greeted:
                link.read()
                self._greeted = True
            return link.call(request)
        except EngineGone:
            self._log.seek(0)
            lines = self._log.read().decode(errors="replace").splitlines()
            self.stop(INTERRUPT_SECONDS)
            last_words = " ".join([line for line in lines if "incubator" not in line][-5:])
            raise SamplingError(f"the engine ended with status {self.process.returncode}. {last_words}") from None
        except BaseException:
            self.stop(INTERRUPT_SECONDS)
            raise

    def stop(self, seconds: float) -> None:
        """Asks the JVM to end, and waits for it for so long."""
        self.process.terminate()
        with contextlib.suppress(subprocess.TimeoutExpired):
            self.process.wait(seconds)
            _running.discard(self)
        for file in (self._outgoing, self._incoming, self._log):
            with contextlib.suppress(OSError):
                file.close()


_running: set[Engine] = set()
_idle: list[Engine] = []


def ask(request: Message, answer: Answer, *, fresh: bool = False) -> Message:
    """Does a command on the warm engine. A call from another thread, or from inside a plugin, starts another one.

    A `fresh` engine sees the environment variables as they are now, and is not kept.
    """
    engine = Engine() if fresh else _take()
    reply = engine.ask(request, answer)
    if fresh:
        engine.stop(EXIT_SECONDS)
    else:
        _idle.append(engine)
    return reply


def _take() -> Engine:
    while True:
        try:
            engine = _idle.pop()
        except IndexError:
            return Engine()
        if engine.process.poll() is None:
            return engine
        engine.stop(0)


@atexit.register
def _stop_all() -> None:
    for engine in list(_running):
        engine.stop(EXIT_SECONDS)
        engine.process.kill()


def _leave_to_parent() -> None:
    _running.clear()
    _idle.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_leave_to_parent)
