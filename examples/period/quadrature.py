"""Both models' evidence without sampling, as a check: python3 quadrature.py DATA.csv

At a fixed frequency the model is linear with normal priors, so the coefficients integrate out exactly.
The midpoint rule does the integral over the frequency that is left.
"""

import csv
import sys
from collections.abc import Callable
from math import cos, exp, log, pi, sin

LOWEST, HIGHEST, STEPS = 0.02, 0.98, 9600

with open(sys.argv[1]) as file:
    DATA = [(float(row["time"]), float(row["value"]), float(row["error"])) for row in csv.DictReader(file)]


def log_evidence(basis: Callable[[float], list[float]]) -> float:
    """For values that are basis(time) times N(0, I) coefficients, plus noise: a Kalman filter, one value at a time."""
    size = len(basis(0))
    mean = [0.0] * size
    covariance = [[float(i == j) for j in range(size)] for i in range(size)]
    total = 0.0
    for time, value, error in DATA:
        x = basis(time)
        gain = [dot(row, x) for row in covariance]
        variance = dot(gain, x) + error**2
        surprise = value - dot(mean, x)
        total -= (surprise**2 / variance + log(2 * pi * variance)) / 2
        mean = [m + g * surprise / variance for m, g in zip(mean, gain, strict=True)]
        covariance = [[covariance[i][j] - gain[i] * gain[j] / variance for j in range(size)] for i in range(size)]
    return total


def dot(a: list[float], b: list[float]) -> float:
    return sum(x * y for x, y in zip(a, b, strict=True))


def sinusoid(frequency: float) -> Callable[[float], list[float]]:
    return lambda t: [1, cos(2 * pi * frequency * t), sin(2 * pi * frequency * t)]


grid = [LOWEST + (HIGHEST - LOWEST) * (step + 0.5) / STEPS for step in range(STEPS)]
evidence = [exp(log_evidence(sinusoid(f))) for f in grid]
print(f"constant: log Z {log_evidence(lambda t: [1]):.4f}")
print(f"sinusoid: log Z {log(sum(evidence) / STEPS):.4f}")
print(f"P(frequency < 0.5) {sum(evidence[: STEPS // 2]) / sum(evidence):.4f}")
