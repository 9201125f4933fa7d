"""Two models of a light curve: python3 model.py constant|sinusoid DATA.csv"""

import csv
import sys
from collections.abc import Callable
from math import cos, log, pi, sin

LOWEST, HIGHEST = 0.02, 0.98  # The prior's frequencies, per day: `lower` and `upper` in sinusoid.yaml.

with open(sys.argv[2]) as file:
    DATA = [(float(row["time"]), float(row["value"]), float(row["error"])) for row in csv.DictReader(file)]
LOG_NORM = -sum(log(2 * pi * error**2) for _, _, error in DATA) / 2


def log_normal(x: float) -> float:
    return -(x * x + log(2 * pi)) / 2


def constant(offset: float) -> float:
    misfit = sum(((y - offset) / error) ** 2 for _, y, error in DATA)
    return LOG_NORM - misfit / 2 + log_normal(offset)


def sinusoid(frequency: float, a: float, b: float, offset: float) -> float:
    w = 2 * pi * frequency
    misfit = sum(((y - offset - a * cos(w * t) - b * sin(w * t)) / error) ** 2 for t, y, error in DATA)
    log_prior = log_normal(offset) + log_normal(a) + log_normal(b) - log(HIGHEST - LOWEST)
    return LOG_NORM - misfit / 2 + log_prior


MODELS: dict[str, Callable[..., float]] = {"constant": constant, "sinusoid": sinusoid}
model = MODELS[sys.argv[1]]
for request in sys.stdin:
    count = int(request.split()[1])
    points = [map(float, sys.stdin.readline().split()) for _ in range(count)]
    print("\n".join(str(model(*point)) for point in points), flush=True)
