"""The period in each half of the frequency range, from a run's weighted draws: python3 modes.py weighted.csv"""

import csv
import sys

with open(sys.argv[1]) as file:
    draws = [(1 / float(row["frequency"]), float(row["weight__"])) for row in csv.DictReader(file)]

for mode in [draw for draw in draws if draw[0] > 2], [draw for draw in draws if draw[0] <= 2]:
    mass = sum(weight for _, weight in mode)
    mean = sum(period * weight for period, weight in mode) / mass
    sd = (sum((period - mean) ** 2 * weight for period, weight in mode) / mass) ** 0.5
    print(f"period {mean:.3f} days, sd {sd:.3f}, probability {mass:.2f}")
