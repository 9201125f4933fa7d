"""Makes the synthetic data: python3 simulate.py > data.csv

A sinusoid of period 3.7 days and amplitude 1, seen on 30 of 60 nights, always within an hour of midnight.
"""

import math
import random

random.seed(1)
print("time,value,error")
for night in sorted(random.sample(range(60), 30)):
    time = night + random.uniform(-1, 1) / 24
    error = random.uniform(0.5, 0.9)
    value = 0.3 + math.sin(2 * math.pi * time / 3.7 + 1) + random.gauss(0, error)
    print(f"{time:.4f},{value:.3f},{error:.2f}")
