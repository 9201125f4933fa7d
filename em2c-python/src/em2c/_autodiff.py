"""Gradients from JAX and PyTorch, in double precision. Each gives the value alone, and the value with its gradient."""

import importlib
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any

import numpy as np

from ._arrays import Array
from ._errors import InputError

Pair = tuple[Callable[[Array], Any], Callable[[Array], Any]]

# JAX compiles anew for each size of batch, so batches are padded to these: more would compile longer and waste less.
BATCH_SIZES = (1, 8, 64, 256)


def library(name: str) -> Any:
    """Imports an optional library, or says how to install it."""
    try:
        return importlib.import_module(name)
    except ModuleNotFoundError as error:
        if error.name != name:
            raise
        raise InputError(f"this needs a library that is missing. Run `pip install {name}`") from None


def jax_doubles() -> AbstractContextManager[None]:
    """Turns on double precision for this thread and for a while, and so leaves the user's own setting alone."""
    jax = library("jax")
    enable = (jax if hasattr(jax, "enable_x64") else library("jax.experimental")).enable_x64
    context: AbstractContextManager[None] = enable(True)
    return context


def jax_batched(function: Callable[[Any], Any]) -> Callable[[Array], Any]:
    """Compiles a JAX function of a batch, whose results are arrays with a row for each point."""
    jax = library("jax")
    compiled = jax.jit(function)

    def padded(points: Array) -> Any:
        size = next(size for size in BATCH_SIZES if size >= len(points))
        full = np.concatenate([points, np.repeat(points[:1], size - len(points), axis=0)])
        return jax.tree.map(lambda rows: np.atleast_1d(rows)[: len(points)], compiled(full))

    def evaluate(points: Array) -> Any:
        with jax_doubles():
            parts = [padded(points[at : at + BATCH_SIZES[-1]]) for at in range(0, len(points), BATCH_SIZES[-1])]
        return parts[0] if len(parts) == 1 else jax.tree.map(lambda *rows: np.concatenate(rows), *parts)

    return evaluate


def by_jax(function: Callable[..., Any], vectorized: bool) -> Pair:
    """Returns functions of a batch."""
    jax = library("jax")

    def values(points: Any) -> Any:
        result = (function if vectorized else jax.vmap(function))(points)
        if np.size(result) != len(points):
            shape = np.shape(result)[0 if vectorized else 1 :]
            raise InputError(f"the log density must be one number for each point, but has shape {shape}")
        return result.reshape(-1)

    def both(points: Any) -> Any:
        result, pull_back = jax.vjp(values, points)
        return result, pull_back(jax.numpy.ones_like(result))[0]

    return jax_batched(values), jax_batched(both)


def by_torch(function: Callable[..., Any]) -> Pair:
    """Returns functions that take what `function` takes: a point or a batch."""
    torch = library("torch")

    def value(x: Array) -> Any:
        with torch.no_grad():
            return function(torch.from_numpy(x))

    def both(x: Array) -> Any:
        tensor = torch.from_numpy(x).requires_grad_()
        with torch.enable_grad():
            result = function(tensor)
            if not (torch.is_tensor(result) and result.requires_grad):
                return result, np.zeros_like(x)
            return result.detach(), torch.autograd.grad(result.sum(), tensor)[0]

    return value, both
