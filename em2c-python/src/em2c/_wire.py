"""The binary conversation with the engine. `Wire.java` gives the layout of a message."""

import json
import struct
from collections.abc import Callable, Sequence
from typing import Any, BinaryIO, NamedTuple

import numpy as np

from ._arrays import Array
from ._errors import Stopped

PREFIX = struct.Struct("<iii")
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
        head = json.dumps(message.head, allow_nan=False).encode() if message.head else b"{}"
        shapes: list[int] = []
        parts = []
        for array in message.arrays:
            shapes += array.shape if array.ndim == 2 else (array.size, 1)
            parts.append(array.astype(DOUBLE, copy=False).tobytes("F"))
        doubles = sum(map(len, parts)) // DOUBLE.itemsize
        prefix = struct.pack(f"<{3 + len(shapes)}i", len(head), len(parts), doubles, *shapes)
        try:
            self._outgoing.write(b"".join([prefix, head, *parts]))
            self._outgoing.flush()
        except BrokenPipeError:
            raise EngineGone from None

    def read(self) -> Message:
        """Waits for the next message. Its arrays are read-only."""
        head_size, count, doubles = PREFIX.unpack(self._take(PREFIX.size))
        front = self._take(8 * count + head_size)
        values = np.frombuffer(self._take(DOUBLE.itemsize * doubles), DOUBLE)
        arrays = []
        at = 0
        for size, dimension in struct.iter_unpack("<ii", front[: 8 * count]):
            arrays.append(values[at : at + size * dimension].reshape(dimension, size).T)
            at += size * dimension
        return Message(json.loads(front[8 * count :].decode()), arrays)

    def _take(self, size: int) -> bytes:
        data = self._incoming.read(size)
        if len(data) < size:
            raise EngineGone
        return data


class EngineGone(BaseException):
    """The other end has closed. It is no `Exception`, so that plugins let it pass."""


def spelled(number: float) -> float | str:
    """Returns a number as the engine reads it from JSON, which has no infinities."""
    return float(number) if np.isfinite(number) else json.dumps(float(number))
