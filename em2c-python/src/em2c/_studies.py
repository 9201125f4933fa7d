"""`compare`, `check` and `verify`: the commands of the same names."""

from __future__ import annotations

import json
import os
import re
import tempfile
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from ._command import Command
from ._errors import InputError, SamplingWarning
from ._result import Reported
from ._sample import Component
from ._text import read_text

File = str | os.PathLike[str]


class Study(Reported):
    """A finished comparison. `print` shows its tables, and a notebook its report."""

    def __init__(self, text: str, folder: Path) -> None:
        import pandas as pd

        def frame(name: str) -> pd.DataFrame:
            labels = dict.fromkeys(("sampler", "target", "digest"), str)
            return pd.read_csv(folder / name, dtype=labels, keep_default_na=False, na_values=["", "NaN"])

        super().__init__(text, folder)
        self.runs = frame("runs.csv")
        """A row for each run, with its status, its cost and its scores."""
        self.table = frame("table.csv")
        """A row for each sampler on each target and budget, with its means over the seeds and its rank."""
        self.summary = frame("summary.csv")
        """A row for each sampler over the whole study."""


@dataclass(frozen=True, repr=False)
class Verdict:
    """What `check` or `verify` found. It is true if nothing failed, so `assert em2c.check(...)` is a whole test."""

    passed: bool
    """Whether nothing failed."""
    text: str
    """All of the findings, as the command prints them."""

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return self.text.rstrip()

    def assert_passed(self) -> None:
        """Raises an AssertionError with all of the findings, unless they passed."""
        if not self.passed:
            raise AssertionError(self.text)


def compare(
    study: Mapping[str, Any] | File,
    out: File | None = None,
    *,
    plugins: Sequence[File] = (),
    threads: int | None = None,
    on: Literal["local", "slurm"] = "local",
    sbatch: str | None = None,
    tasks: int | None = None,
    keep_going: bool = False,
    progress: bool | None = None,
) -> Study:
    """Compares samplers at one budget, over several seeds.

    Args:
        study: The keys of a study, or its file. A decorated function or a `Model` may stand for an id.
        out: The folder that stores the runs. Those that it holds already are not done again.
        plugins: Plugin files, in Python or Java. Python files run in processes of their own, one for each thread.
        threads: By default one for each core, or one if the study uses plugins of this process.
        on: Where to do the runs. On Slurm, each Python plugin must be defined in a file that the nodes can read.
        sbatch: Options for sbatch, such as "--partition=short --time=30".
        tasks: The most tasks of a job array.
        keep_going: Whether an exception of your own function only marks its run as failed. Otherwise it is raised, once
            the other runs are stored.
        progress: Whether to show a bar; by default on a terminal and in a notebook.
    """
    command = Command("em2c.compare(...)", progress)
    with tempfile.TemporaryDirectory(prefix="em2c-") as scratch:
        folder = Path(scratch, "study") if out is None else Path(out).resolve()
        if isinstance(study, Mapping):
            source = command.write(study, Path(scratch, f"{folder.name}.json"))
        else:
            source = [str(Path(study).resolve())]
            command.mention(_words(Path(study)))
        files = _files(plugins)
        if on == "slurm":
            if out is None:
                raise InputError('on="slurm" needs `out`, a folder that the nodes can write to')
            files += _files_for_cluster(command)
        elif threads is None and any(plugin.file not in files for plugin in command.used()):
            # Runs would take turns in this process, and each would count the time that it waited.
            threads = 1
        options = _options(out=folder, threads=threads, on=on, sbatch=sbatch, tasks=tasks)
        reply = command.run(["compare", *source, *options, *_plugin_options(files)], on_cluster=on == "slurm")
        result = Study(reply.output, folder)
    failures = result.runs[result.runs["status"] != "ok"]
    if not keep_going:
        command.raise_cause_of(" ".join(failures["status"]), own_only=True)
    for (sampler, target), runs in failures.groupby(["sampler", "target"]):
        message = f"{len(runs)} of the runs of {sampler} on {target} did not finish. One {runs['status'].iloc[0]}"
        warnings.warn(message, SamplingWarning, stacklevel=2)
    return result


def check(
    kind: Literal["kernel", "sampler", "target", "family", "metric"] | Component,
    plugin: Component | None = None,
    *,
    target: str | None = None,
    effort: float | None = None,
    seed: int = 1,
    plugins: Sequence[File] = (),
) -> Verdict:
    """Tests a plugin against its contract: `check("kernel", "my-walk")`, or `check(step)` for a decorated function.

    Args:
        kind: The kind of plugin.
        plugin: Its id, or a dict with the id as its "type" and settings.
        target: For a kernel or a sampler, the id of a target with exact draws to try it on too.
        effort: How much work to do, as a multiple of the usual. More finds smaller faults.
        seed: The seed of all randomness.
        plugins: Plugin files, in Python or Java.
    """
    command = Command("em2c.check(...)", progress=False)
    named = command.plain(kind if plugin is None else plugin)
    settings = named if isinstance(named, dict) else {"type": named}
    id = settings.pop("type", None)
    if plugin is None:
        kinds = [used.kind for used in command.used() if used.id == id]
        if len(kinds) != 1:
            raise InputError('give the kind and the id of the plugin, as in em2c.check("kernel", "my-walk")')
        kind = kinds[0]
    changes = [f"--set={key}={json.dumps(value)}" for key, value in settings.items()]
    options = _options(seed=seed, effort=effort, target=command.plain(target))
    reply = command.run(["check", kind, id, *changes, *options, *_plugin_options(_files(plugins))])
    return Verdict(reply.status == 0, reply.output)


def verify(
    results: File,
    *,
    statistical: bool = False,
    pin: bool = False,
    seeds: int | None = None,
    plugins: Sequence[File] = (),
    threads: int | None = None,
    progress: bool | None = None,
) -> Verdict:
    """Runs stored results again, and fails if any has changed. Import the Python plugins that they use first.

    Args:
        results: The `out` folder of a study or a run.
        statistical: Whether to allow changes that are within chance. Otherwise every bit must be the same.
        pin: Whether to accept the changes, and store the fresh results of a study in place of the old ones.
        seeds: Only so many seeds of each result.
        plugins: Plugin files, in Python or Java.
        threads: By default one for each core.
        progress: Whether to show a bar; by default on a terminal and in a notebook.
    """
    command = Command("em2c.verify(...)", progress)
    options = _options(seeds=seeds, threads=threads) + ["--statistical"] * statistical + ["--pin"] * pin
    reply = command.run(["verify", Path(results).resolve(), *options, *_plugin_options(_files(plugins))])
    advice = "If the changes are meant, accept them with pin=True.\n" if reply.status else ""
    return Verdict(reply.status == 0, reply.output + advice)


def _options(**values: object) -> list[str]:
    return [f"--{name}={value}" for name, value in values.items() if value is not None]


def _files(plugins: Sequence[File]) -> list[Path]:
    return [Path(file).resolve() for file in ([plugins] if isinstance(plugins, str | os.PathLike) else plugins)]


def _plugin_options(files: list[Path]) -> list[str]:
    return [f"--plugin={file}" for file in dict.fromkeys(files)]


def _words(file: Path) -> list[str]:
    """The engine reads the file, and says so if it cannot."""
    return re.findall(r"[\w-]+", read_text(file)) if file.is_file() else []


def _files_for_cluster(command: Command) -> list[Path]:
    files = []
    for plugin in command.used():
        if plugin.file is None:
            raise InputError(f"Slurm's nodes cannot load the {plugin.kind} {plugin.id}. Define it in a .py file")
        if not plugin.is_built_in:
            files.append(plugin.file)
    return files
