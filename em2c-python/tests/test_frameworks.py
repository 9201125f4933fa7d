"""Each evidence is known in closed form."""

import math

import numpy as np
import pytest

import em2c

Y = np.array([0.3, 1.9, 1.1, 2.4])
COUNTS = np.array([5, 2, 9])


def log_evidence():
    """Of Y under a normal-inverse-gamma prior, and of COUNTS under a flat Dirichlet prior."""
    n, shape, rate = len(Y), 3, 2
    later_rate = rate + ((Y - Y.mean()) ** 2).sum() / 2 + n * Y.mean() ** 2 / (2 * (n + 1))
    normal = math.lgamma(shape + n / 2) - math.lgamma(shape) + shape * math.log(rate)
    normal -= (shape + n / 2) * math.log(later_rate) + math.log(n + 1) / 2 + n * math.log(2 * math.pi) / 2
    return normal - math.log(math.comb(COUNTS.sum() + 2, 2))


def assert_posterior(result):
    assert result.names == ["variance", "mu", "p[0]", "p[1]", "p[2]"]
    np.testing.assert_allclose(result.summary["mean"].iloc[1:], [Y.sum() / 5, *(COUNTS + 1) / 19], atol=0.02)
    np.testing.assert_allclose(result.variables["p"], result.draws[:, 2:])
    np.testing.assert_allclose(result.variables["sd"] ** 2, result.draws[:, 0])


def test_numpyro():
    numpyro = pytest.importorskip("numpyro")
    dist = numpyro.distributions

    def model(y, counts):
        sd = numpyro.deterministic("sd", numpyro.sample("variance", dist.InverseGamma(3.0, 2.0)) ** 0.5)
        mu = numpyro.sample("mu", dist.Normal(0, sd))
        numpyro.sample("y", dist.Normal(mu, sd), obs=y)
        p = numpyro.sample("p", dist.Dirichlet(np.ones(3)))
        numpyro.sample("counts", dist.Multinomial(16, p), obs=counts)

    result = em2c.sample(em2c.from_numpyro(model, Y, counts=COUNTS), budget=40_000)
    assert result.log_z == pytest.approx(log_evidence(), abs=0.02)
    assert_posterior(result)
    with pytest.raises(em2c.InputError, match="'k' is discrete"):
        em2c.from_numpyro(lambda: numpyro.sample("k", dist.Bernoulli(0.5)))


def test_pymc():
    pm = pytest.importorskip("pymc")
    with pm.Model(coords={"colour": ["red", "green", "blue"]}) as model:
        sd = pm.Deterministic("sd", pm.InverseGamma("variance", 3, 2) ** 0.5)
        pm.Normal("y", pm.Normal("mu", 0, sd), sd, observed=Y)
        pm.Multinomial("counts", 16, pm.Dirichlet("p", np.ones(3), dims="colour"), observed=COUNTS)
    result = em2c.sample(model, budget=40_000)
    assert result.log_z == pytest.approx(log_evidence(), abs=0.02)
    assert_posterior(result)
    np.testing.assert_allclose(result.to_arviz().posterior["p"].sel(colour="green")[0], result.draws[:, 3])


def test_an_angle_of_pymc_is_periodic():
    pm = pytest.importorskip("pymc")
    with pm.Model() as model:
        pm.VonMises("angle", 3, 2)
    assert em2c.sample(model, budget=10_000).log_z == pytest.approx(0, abs=0.02)


@pytest.mark.parametrize("vectorized", [pytest.param(False, marks=pytest.mark.slow), True])
@pytest.mark.parametrize("library, module", [("jax", "jax.numpy"), ("torch", "torch")])
def test_gradients_come_from_the_library_in_double_precision(library, module, vectorized):
    xp = pytest.importorskip(module)
    # Single precision cannot tell points apart so far from 0. The engine checks the gradient by differences.
    centre = 1e8

    def log_density(x):
        return -xp.log(xp.cosh(x - centre)).sum(-1)

    result = em2c.sample(log_density, 2, gradient=library, vectorized=vectorized, start={"mean": centre}, budget=10_000)
    assert result.log_z == pytest.approx(2 * math.log(math.pi), abs=0.02)
    assert result.record["evaluations"]["gradient"] > 0
    assert "32" in str(xp.ones(1).dtype)
