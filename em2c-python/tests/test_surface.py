"""All that Python programs may rely on, a line for each name, parameter, attribute, extra and plugin."""

import dataclasses
import dis
import importlib.metadata
import inspect
from collections.abc import Callable, Iterator
from pathlib import Path

import em2c
from em2c import _plugins

LISTED = Path(__file__).resolve().parents[2] / "em2c-bench/src/compatibility/python-surface.txt"


def parameters(owner: str, function: Callable[..., object]) -> Iterator[str]:
    given = [one for one in inspect.signature(function).parameters.values() if one.name != "self"]
    for position, one in enumerate(given):
        if one.name.startswith("_"):
            continue
        place = f"parameter {position + 1}" if one.kind <= one.POSITIONAL_OR_KEYWORD else one.kind.description
        default = "a function" if inspect.isfunction(one.default) else repr(one.default)
        yield f"{owner}: {one.name}, {place}" + ("" if one.default is one.empty else f", by default {default}")


def members(name: str, owner: type) -> Iterator[str]:
    yield from (f"{name}: is {base.__name__}" for base in owner.__mro__[1:-1] if is_public(base))
    # Users make the dataclasses. They are only handed objects of the other classes.
    if dataclasses.is_dataclass(owner):
        yield from parameters(name, owner)
    for base in owner.__mro__:
        if not base.__module__.startswith("em2c"):
            continue
        stored = dis.get_instructions(vars(base)["__init__"]) if "__init__" in vars(base) else ()
        attributes = {step.argval for step in stored if step.opname == "STORE_ATTR"}
        for member in attributes | set(vars(base)) | set(inspect.get_annotations(base)):
            if member.startswith("_"):
                continue
            value = vars(base).get(member)
            yield f"{name}.{member}: {'method' if inspect.isfunction(value) else 'attribute'}"
            if inspect.isfunction(value):
                yield from parameters(f"{name}.{member}", value)


def is_public(owner: type) -> bool:
    return owner.__module__ == "builtins" or owner.__name__ in em2c.__all__


def surface() -> Iterator[str]:
    for name in em2c.__all__:
        value = getattr(em2c, name)
        yield f"{name}: {'class' if inspect.isclass(value) else 'function'}"
        yield from members(name, value) if inspect.isclass(value) else parameters(name, value)
    for plugin in _plugins.defined:
        if plugin.is_built_in:
            yield f"keys {plugin.kind} {plugin.id}"
            yield from (f"keys {plugin.kind} {plugin.id}: {field.key}, {field.type}" for field in plugin.fields)
    yield from (f"extra {extra}" for extra in importlib.metadata.metadata("em2c").get_all("Provides-Extra"))


def test_the_public_surface_is_the_listed_one():
    present, listed = set(surface()), set(LISTED.read_text(encoding="utf-8").splitlines())
    assert not listed - present, "released, and now gone:\n" + "\n".join(sorted(listed - present))
    assert not present - listed, f"new: hide it, or add it to {LISTED.name}:\n" + "\n".join(sorted(present - listed))


def test_the_package_has_the_version_of_its_distribution_and_its_engine(command):
    assert em2c.__version__ == importlib.metadata.version("em2c")
    assert command("--version").split() == ["em2c", em2c.__version__]
