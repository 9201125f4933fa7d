"""Times 200,000 evaluations of `mala` on a 50-dimensional normal, by the binary transport and by the text protocol.

Both use the same vectorised NumPy function and the same warm engine. It also times the start of a second call.
"""

import statistics
import sys
import time
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

import em2c

DIMENSION = 50
REPEATS = 3


def normal(x: Any) -> tuple[Any, Any]:
    return -(x * x).sum(axis=1) / 2, -x


def serve_text() -> None:
    for request in sys.stdin:
        kind, count = request.split()
        values, slopes = normal(np.array([sys.stdin.readline().split() for _ in range(int(count))], dtype=float))
        rows = np.column_stack([values, slopes]) if kind == "gradient" else values[:, None]
        print("\n".join(" ".join(map(repr, row)) for row in rows.tolist()), flush=True)


def timed(target: Any, **options: Any) -> tuple[float, str]:
    began = time.perf_counter()
    result = em2c.sample(target, **options, sampler="mala", budget=200_000, progress=False)
    return time.perf_counter() - began, result.record["digest"]


def seconds_to_first_evaluation() -> float:
    times = [time.perf_counter()]

    def noting(x: Any) -> Any:
        times.append(time.perf_counter())
        return normal(x)[0]

    em2c.sample(noting, 3, vectorized=True, budget=3000, progress=False)
    return times[1] - times[0]


def main() -> None:
    warnings.simplefilter("ignore", em2c.SamplingWarning)
    print(f"start of the first call   {seconds_to_first_evaluation():.2f} s")
    print(f"start of the second call  {seconds_to_first_evaluation():.2f} s")
    text = {"type": "process", "command": [sys.executable, __file__, "serve"], "dimension": DIMENSION, "gradient": True}
    ways: dict[str, Callable[[], tuple[float, str]]] = {
        "binary": lambda: timed(normal, dimension=DIMENSION, gradient=True, vectorized=True),
        "text": lambda: timed(text),
    }
    rounds = [{name: way() for name, way in ways.items()} for _ in range(REPEATS)]
    medians = {name: statistics.median(one[name][0] for one in rounds) for name in ways}
    for name, seconds in medians.items():
        print(f"{name:<26}{seconds:.2f} s, digest {rounds[0][name][1]}")
    print(f"ratio                     {medians['text'] / medians['binary']:.1f}")


if __name__ == "__main__":
    serve_text() if sys.argv[1:] == ["serve"] else main()
