"""Runs em2c and its peers as processes, and takes their times."""

import csv
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
HOME = HERE.parents[2]
CORES = os.cpu_count() or 1
REPEATS = int(os.environ.get("WHOLE_RUNS", "3"))


@dataclass(frozen=True)
class Timed:
    """A process's seconds, its peak resident megabytes, and what it printed."""

    seconds: float
    megabytes: float
    output: str

    def printed(self, key: str) -> float:
        """Returns the mean of the numbers under a key, in lines of JSON."""
        value = next(line[key] for line in map(json.loads, self.output.splitlines()) if key in line)
        return float(statistics.mean(value if isinstance(value, list) else [value]))


def timed(command: Sequence[object], environment: Mapping[str, str] | None = None) -> Timed:
    with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as err:
        began = time.perf_counter()
        words = [str(word) for word in command]
        process = subprocess.Popen(words, stdout=out, stderr=err, env={**os.environ, **(environment or {})})
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - began
        out.seek(0)
        err.seek(0)
        if status:
            sys.exit(f"{' '.join(words)} failed:\n{out.read()}{err.read()}")
        return Timed(seconds, usage.ru_maxrss / 1024, out.read())


def whole(arguments: Sequence[object], java: str = "", repeats: int = REPEATS) -> Timed:
    """Returns the run of an em2c command whose time is the median."""
    runs = []
    for _ in range(repeats):
        with tempfile.TemporaryDirectory() as folder:
            out = [] if arguments == ["list"] else ["--out", folder]
            options = {"JAVA_OPTS": f"{os.environ.get('JAVA_OPTS', '')} {java}"}
            runs.append(timed([HOME / "em2c", *arguments, *out], options))
    return sorted(runs, key=lambda run: run.seconds)[repeats // 2]


def warm(arguments: Sequence[object]) -> float:
    """Returns the median seconds of an em2c command in an engine that has done it before."""
    environment = {"PYTHONPATH": str(HOME / "em2c-python" / "src")}
    return timed([sys.executable, "-B", HERE / "warm.py", *arguments], environment).printed("warm")


def score(arguments: Sequence[object], metric: str) -> float:
    """Does an em2c command, untimed, and returns its score: for a study, the mean over its runs."""
    with tempfile.TemporaryDirectory() as folder:
        command = [HOME / "em2c", *arguments, "--set", f'metrics=["{metric}"]', "--out", folder]
        timed(command, {"EM2C_PYTHON": sys.executable})
        table = Path(folder, "runs.csv")
        if table.exists():
            return statistics.mean(float(run[metric]) for run in csv.DictReader(table.read_text().splitlines()))
        return float(json.loads(Path(folder, "result.json").read_text())["metrics"][metric])


def peer(words: Sequence[object], environment: Mapping[str, str]) -> Timed:
    """Runs a script of the peers. Without the allocator settings, page faults can make NumPy ten times slower."""
    allocator = {"MALLOC_MMAP_THRESHOLD_": "1000000000", "MALLOC_TRIM_THRESHOLD_": "4000000000"}
    return timed([sys.executable, "-B", HERE / "peer" / str(words[0]), *words[1:]], {**allocator, **environment})


def blas_threads(count: int) -> dict[str, str]:
    return {"OMP_NUM_THREADS": str(count), "OPENBLAS_NUM_THREADS": str(count)}


def row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def header(*cells: str) -> None:
    print()
    row(*cells)
    row("---", *["---:"] * (len(cells) - 1))
