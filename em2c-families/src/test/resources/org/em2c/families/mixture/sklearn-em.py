"""Makes sklearn-em.json: python3 sklearn-em.py > sklearn-em.json"""

import json

import numpy as np
from sklearn.cluster import KMeans
from sklearn.mixture import GaussianMixture

rng = np.random.default_rng(0)
cases = []
for d, kind in [(2, "full"), (4, "full"), (3, "diag"), (9, "diag")]:
    x = np.vstack([rng.standard_normal((30, d)) @ rng.standard_normal((d, d)) + 2.5 * k for k in range(3)]).round(3)
    seeds = x[[0, 30, 60]]
    precisions = np.full((3, d), 1e3) if kind == "diag" else np.stack([1e3 * np.eye(d)] * 3)
    g = GaussianMixture(
        3,
        covariance_type=kind,
        reg_covar=1e-3,
        max_iter=500,
        weights_init=np.full(3, 1 / 3),
        means_init=seeds,
        precisions_init=precisions,
    ).fit(x)
    cases.append(
        {
            "diagonal": kind == "diag",
            "points": x.tolist(),
            "seeds": seeds.tolist(),
            "weights": g.weights_.tolist(),
            "means": g.means_.tolist(),
            "covariances": g.covariances_.reshape(3, -1).tolist(),
            "bound": g.lower_bound_,
            "logDensity": g.score_samples(x[:5]).tolist(),
            "centres": KMeans(3, init=seeds, n_init=1).fit(x).cluster_centers_.tolist(),
        }
    )
print(json.dumps(cases))
