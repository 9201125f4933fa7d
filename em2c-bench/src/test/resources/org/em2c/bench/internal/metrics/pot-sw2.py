"""Makes pot-sw2.json: python3 pot-sw2.py > pot-sw2.json"""

import json

import numpy as np
import ot

rng = np.random.default_rng(0)
cases = []
for n, m in [(60, 60), (70, 45)]:
    a, b = rng.standard_normal((n, 3)).round(3), (rng.standard_cauchy((m, 3)) + 1).round(3)
    axes = rng.standard_normal((7, 3)).round(3)
    distance = ot.sliced_wasserstein_distance(
        a, b, projections=(axes / np.linalg.norm(axes, axis=1)[:, None]).T, n_projections=7
    )
    cases.append({"a": a.tolist(), "b": b.tolist(), "axes": axes.tolist(), "distance": distance})
print(json.dumps(cases))
