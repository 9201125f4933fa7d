"""Spreads the points of a batch over processes."""

import os
import pickle
import signal
import threading
import time
from typing import Any

import numpy as np

from ._arrays import Array
from ._errors import InputError
from ._evaluator import Evaluator
from ._model import Model

WATCH_SECONDS = 0.2
# More pieces even out points of unequal cost, and take more messages.
PIECES_PER_PROCESS = 4

# In a process of the pool, the model that it evaluates.
_evaluators: list[Evaluator] = []


class Pool:
    """An `Evaluator` in other processes. loky can send them any function, and runs no script again."""

    def __init__(self, model: Model, processes: int) -> None:
        import loky
        from loky.backend.reduction import dumps

        try:
            functions = bytes(dumps((model.log_density, model.gradient, model.vectorized)))
        except Exception as error:
            raise InputError(f"`processes` needs a log density that can be sent to another process: {error}") from None
        self._pieces = processes * (1 if model.vectorized else PIECES_PER_PROCESS)
        self._executor: Any = loky.ProcessPoolExecutor(processes, initializer=_begin, initargs=(functions, os.getpid()))

    def evaluate(self, points: Array, with_gradient: bool) -> list[Array]:
        pieces = np.array_split(points, min(len(points), self._pieces))
        futures = [self._executor.submit(_evaluate, piece, with_gradient) for piece in pieces]
        return [np.concatenate(parts) for parts in zip(*(future.result() for future in futures), strict=True)]

    def close(self) -> None:
        self._executor.shutdown(kill_workers=True)


def _begin(functions: bytes, parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    exit_with(parent)
    _evaluators.append(Evaluator(*pickle.loads(functions)))


def _evaluate(points: Array, with_gradient: bool) -> list[Array]:
    return _evaluators[0].evaluate(points, with_gradient)


def exit_with(parent: int) -> None:
    """Ends this process soon after its parent, however that ends."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(WATCH_SECONDS)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
