"""The binary conversation with the engine. `Wire.java` gives the layout of a message."""

import functools
import json
import struct
from collections.abc import Callable, Sequence
from typing import Any, BinaryIO, NamedTuple

import numpy as np

from ._arrays import Array
from ._errors import Stopped

DOUBLE = np.dtype("<f8")


class Message(NamedTuple):
    """A call or its reply. Each array has a row for each point; a vector is sent as one column."""

    head: dict[str, Any]
    arrays: Sequence[Array] = ()


class Link:
    """Calls nest: while one waits for its reply, the engine's calls go to `answer`."""

    def __init__(self, incoming: BinaryIO, outgoing: BinaryIO, answer: Callable[["Link", Message], Message]) -> None:
        self._incoming = incoming
        self._outgoing = outgoing
        self._answer = answer

    def call(self, message: Message) -> Message:
        """Sends a message, and answers calls until one comes that is a reply."""
        while True:
            self._write(message)
            message = self.read()
            if "call" not in message.head:
                if "error" in message.head:
                    raise Stopped(message.head["error"])
                return message
            message = self._answer(self, message)

    def _write(self, message: Message) -> None:
        head, arrays = message
        text = json.dumps(head, allow_nan=False).encode() if head else b""
        parts = [_front(text, *[array.shape for array in arrays])]
        parts += [array.astype(DOUBLE, copy=False).tobytes("F") for array in arrays]
        try:
            self._outgoing.write(b"".join(parts))
            self._outgoing.flush()
        except BrokenPipeError:
            raise EngineGone from None

    def read(self) -> Message:
        """Waits for the next message, which is not to be changed."""
        head, shapes = _parsed(self._take(int.from_bytes(self._take(4), "little")))
        arrays = [np.ndarray(shape, DOUBLE, self._take(8 * shape[0] * shape[1]), order="F") for shape in shapes]
        return Message(head, arrays)

    def _take(self, size: int) -> bytes:
        data = self._incoming.read(size)
        if len(data) < size:
            raise EngineGone
        return data


# A run repeats a few fronts many times, and for a cheap density they would cost more than the evaluations.
@functools.lru_cache(maxsize=16)
def _front(head: bytes, *shapes: tuple[int, ...]) -> bytes:
    sizes = [size for shape in shapes for size in (*shape, 1)[:2]]
    return struct.pack(f"<{2 + len(sizes)}i", 4 + 4 * len(sizes) + len(head), len(shapes), *sizes) + head


@functools.lru_cache(maxsize=16)
def _parsed(front: bytes) -> tuple[dict[str, Any], list[tuple[int, int]]]:
    end = 4 + 8 * int.from_bytes(front[:4], "little")
    return json.loads(front[end:] or b"{}"), list(struct.iter_unpack("<ii", front[4:end]))


class EngineGone(BaseException):
    """The other end has closed. It is no `Exception`, so that plugins let it pass."""


def spelled(number: float) -> float | str:
    """Returns a number as the engine reads it from JSON, which has no infinities."""
    return float(number) if np.isfinite(number) else json.dumps(float(number))
