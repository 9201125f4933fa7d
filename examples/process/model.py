"""A target for em2c in Python: mu ~ 0.3 N(-5, 1) + 0.7 N(5, 1) and tau ~ Gamma(shape 3, rate 2).

The density is normalised, so log Z is 0. The means are 2 and 1.5.
Put your own model in the two functions, and keep the loop.
"""

import math
import sys


def modes(mu: float) -> tuple[float, float]:
    return math.log(0.3) - (mu + 5) ** 2 / 2, math.log(0.7) - (mu - 5) ** 2 / 2


def log_density(mu: float, tau: float) -> float:
    low, high = sorted(modes(mu))
    log_mixture = high + math.log1p(math.exp(low - high)) - math.log(2 * math.pi) / 2
    return log_mixture + math.log(4) + 2 * math.log(tau) - 2 * tau


def gradient(mu: float, tau: float) -> tuple[float, float]:
    left, right = modes(mu)
    return 5 * math.tanh((right - left) / 2) - mu, 2 / tau - 2


for request in sys.stdin:
    kind, count = request.split()
    reply = []
    for _ in range(int(count)):
        point = [float(word) for word in sys.stdin.readline().split()]
        numbers = [log_density(*point)]
        if kind == "gradient":
            numbers.extend(gradient(*point))
        reply.append(" ".join(map(str, numbers)))
    print("\n".join(reply), flush=True)
