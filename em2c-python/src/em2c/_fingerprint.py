"""A hash of a function with all of the user's code and data that it can reach, for the key of a stored run."""

import contextlib
import dis
import functools
import hashlib
import importlib.util
import sys
import types
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ._errors import is_users

DIGITS = 16
# Objects nested more deeply than this count by their type alone, which keeps within Python's recursion limit.
DEEPEST = 100
PLAIN = (type(None), bool, int, float, complex, str, bytes, range, type(Ellipsis))


def of_file(path: str | Path) -> str:
    """Returns the hash of a file, or an empty text if there is none, as for a notebook's cell."""
    return hashlib.sha256(Path(path).read_bytes()).hexdigest()[:DIGITS] if Path(path).is_file() else ""


def of(*values: object) -> str:
    """Returns a hash that is the same in every process. A library's functions and classes count by their names."""
    digest = hashlib.sha256()
    # The objects are kept, so that no id is given out twice.
    seen: dict[int, tuple[int, object]] = {}

    def feed(value: object, depth: int) -> None:
        digest.update(f"<{type(value).__qualname__}>".encode())
        if isinstance(value, bytes):
            digest.update(value)
        elif isinstance(value, PLAIN):
            digest.update(ascii(value).encode())
        elif id(value) in seen:
            digest.update(str(seen[id(value)][0]).encode())
        elif depth < DEEPEST:
            # Whether equal tuples are one object depends on how a module was compiled.
            if not isinstance(value, tuple | frozenset):
                seen[id(value)] = (len(seen), value)
            for part in _parts(value):
                feed(part, depth + 1)
            digest.update(b".")

    feed(values, 0)
    return digest.hexdigest()[:DIGITS]


def _parts(value: object) -> list[object]:
    if isinstance(value, list | tuple):
        return list(value)
    if isinstance(value, dict):
        return list(value.items())
    if isinstance(value, set | frozenset):
        return [sorted(map(of, value))]
    if isinstance(value, np.ndarray):
        return [value.shape, str(value.dtype), value.tolist() if value.dtype.hasobject else value.tobytes()]
    if isinstance(value, types.CodeType):
        return [value.co_code, value.co_consts, value.co_names]
    if isinstance(value, types.FunctionType):
        return list(_function_parts(value))
    if isinstance(value, types.MethodType):
        return [value.__func__, value.__self__]
    if isinstance(value, types.ModuleType):
        return [_members(value)] if _is_users_module(value) else [value.__name__]
    if isinstance(value, type):
        own = _is_users_module(sys.modules.get(value.__module__))
        return [value.__qualname__, value.__bases__, _members(value)] if own else [value.__qualname__]
    if isinstance(value, property):
        return [value.fget]
    if isinstance(value, functools.cached_property):
        return [value.func]
    # SciPy's distributions hold NumPy's global generator, which differs from one process to the next.
    return [] if isinstance(value, np.random.RandomState | np.random.Generator) else _object_parts(value)


def _object_parts(value: object) -> list[object]:
    try:
        if hasattr(value, "__wrapped__"):
            return [value.__wrapped__]
        if hasattr(value, "__array__"):
            plain = value.detach().cpu() if hasattr(value, "detach") else value
            return [np.asarray(plain), list(getattr(value, "columns", ()))]
        return [list(part) if isinstance(part, Iterator) else part for part in value.__reduce_ex__(4)]
    except Exception:
        # An open file or a lock, say. Any attributes that it has still count.
        return [dict(getattr(value, "__dict__", {}))]


def _function_parts(function: types.FunctionType) -> Iterator[object]:
    instructions = list(_instructions(function.__code__))
    # A variable that the function itself assigns, such as a count of calls, is no input.
    assigned = {step.argval for step in instructions if step.opname in ("STORE_GLOBAL", "STORE_DEREF")}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        if name not in assigned:
            with contextlib.suppress(ValueError):  # It has no value yet.
                yield cell.cell_contents
    if not is_users(function.__code__.co_filename):
        yield function.__qualname__
        return
    yield from (function.__code__, function.__defaults__, function.__kwdefaults__)
    for step in instructions:
        if step.opname in ("LOAD_GLOBAL", "LOAD_NAME") and step.argval not in assigned:
            yield function.__globals__.get(step.argval)
        elif step.opname == "IMPORT_NAME" and step.argval:
            yield _imported_source(step.argval.partition(".")[0])


def _instructions(code: types.CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _instructions(constant)


def _imported_source(module: str) -> str:
    try:
        spec = importlib.util.find_spec(module)
    except ValueError:
        return ""
    return of_file(spec.origin) if spec and spec.origin and is_users(spec.origin) else ""


def _is_users_module(module: types.ModuleType | None) -> bool:
    file = getattr(module, "__file__", None)
    return is_users(file) if file else getattr(module, "__name__", "") == "__main__"


def _members(owner: object) -> dict[str, object]:
    return {name: member for name, member in vars(owner).items() if callable(member) or not name.startswith("__")}
