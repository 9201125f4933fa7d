"""Each adapter runs on a tiny problem with a known answer, and beside a direct call of its library."""

import importlib.metadata
import math

import numpy as np
import pytest

import em2c

pytestmark = pytest.mark.filterwarnings("ignore::em2c.SamplingWarning")

MEAN, SD, START_SD = np.array([1.0, -0.5]), 0.5, 2.0
LOG_Z = math.log(2 * math.pi * SD**2)
LIBRARIES = {"blackjax-mclmc": "blackjax", "nautilus": "nautilus-sampler"}


def log_density(x):
    return -(((x - MEAN) / SD) ** 2).sum(-1) / 2


def gradient(x):
    return (MEAN - x) / SD**2


def log_start(x):
    return -((x / START_SD) ** 2).sum(-1) / 2 - math.log(2 * math.pi * START_SD**2)


def from_cube(u):
    from scipy.special import ndtri

    return START_SD * ndtri(u)


def log_likelihood(x):
    return log_density(x) - log_start(x)


def metered(peer, budget, **settings):
    """Runs an adapter, and requires the right draws, the budget and the library's version."""
    pytest.importorskip(peer.removesuffix("-mclmc"))
    options = {"gradient": gradient, "vectorized": True, "start": {"sd": START_SD}, "draws": 500}
    result = em2c.sample(log_density, 2, **options, sampler={"type": peer, **settings}, budget=budget)
    np.testing.assert_allclose(result.draws.mean(0), MEAN, atol=0.15)
    np.testing.assert_allclose(result.draws.std(0), SD, rtol=0.2)
    assert result.evaluations <= budget
    library = LIBRARIES.get(peer, peer)
    assert result.record["provenance"]["code"][library] == f"{library} {importlib.metadata.version(library)}"
    return result


def given(count):
    """Returns the generator and the first points that a sampler gets, with which a direct call can repeat its run."""
    seen = []

    @em2c.sampler("noting")
    def noting(run, rng):
        seen.extend([rng, run.start.draw(count)])
        return seen[1]

    em2c.sample(log_density, 2, start={"sd": START_SD}, sampler=noting, budget=10)
    return seen


def test_emcee():
    result = metered("emcee", 6400)
    import emcee

    rng, points = given(32)
    direct = emcee.EnsembleSampler(32, 2, log_density, moves=emcee.moves.DEMove(), vectorize=True)
    direct.random_state = np.random.RandomState(rng.integers(2**32)).get_state()
    direct.run_mcmc(points, 199)
    np.testing.assert_array_equal(result.draws[-20:], direct.get_chain()[-1, :20])
    assert (result.evaluations, result.chains, result.log_z) == (6400, 32, None)


def test_dynesty():
    result = metered("dynesty", 3000, live_points=50)
    import dynesty

    rng, _ = given(1)
    direct = dynesty.DynamicNestedSampler(log_likelihood, from_cube, 2, nlive=50, rstate=rng)
    direct.run_nested(maxbatch=0, print_progress=False)
    # Its points are in order of likelihood, and later batches add to those of the first pass.
    distances = np.abs(direct.results.samples[:, None] - result.weighted_draws).max(-1)
    assert distances.min(1).max() < 1e-9
    assert result.log_z == pytest.approx(LOG_Z, abs=4 * result.log_z_error)
    assert result.log_z_error < 0.4


def test_nautilus_gives_what_it_has():
    assert metered("nautilus", 1000).log_z == pytest.approx(LOG_Z, abs=0.3)


@pytest.mark.slow
def test_nautilus_stops_by_its_own_rule():
    result = metered("nautilus", 100_000, live_points=150, effective_draws=1000)
    import nautilus

    rng, _ = given(1)
    seed = int(rng.integers(2**32))
    direct = nautilus.Sampler(from_cube, log_likelihood, n_dim=2, n_live=150, vectorized=True, seed=seed)
    direct.run(n_eff=1000, discard_exploration=True)
    assert result.evaluations == direct.n_like < 10_000
    assert result.log_z == pytest.approx(direct.log_z, abs=1e-9)
    assert result.log_z == pytest.approx(LOG_Z, abs=0.1)


def test_pocomc_gives_what_it_has_and_leaves_the_global_generator_alone():
    np.random.seed(1)
    result = metered("pocomc", 1500)
    assert np.random.random() == np.random.RandomState(1).random()
    assert result.log_z == pytest.approx(LOG_Z, abs=0.8)
    assert any("ran out before pocoMC had finished" in warning for warning in result.warnings)


@pytest.mark.slow
def test_pocomc():
    result = metered("pocomc", 20_000, active=64)
    import pocomc
    from scipy.stats import norm

    prior = pocomc.Prior([norm(0, START_SD)] * 2)
    direct = pocomc.Sampler(prior, log_likelihood, n_active=64, n_effective=128, vectorize=True, random_state=1)
    direct.run(n_total=1024, n_evidence=1024, progress=False)
    assert result.log_z == pytest.approx(direct.evidence()[0], abs=0.15)
    assert result.log_z == pytest.approx(LOG_Z, abs=0.1)
    assert 0.5 < result.evaluations / direct.calls < 2


def test_nutpie():
    result = metered("nutpie", 4000, chains=1)
    import nutpie
    from nutpie.compiled_pyfunc import from_pyfunc

    rng, points = given(1)
    model = from_pyfunc(
        2,
        lambda: lambda x: (float(log_density(x)), gradient(x)),
        lambda *seeds: lambda x: {"x": x},
        [np.dtype(float)],
        [(2,)],
        ["x"],
        make_initial_point_fn=lambda seed: points[0],
    )
    seed = int(rng.integers(2**32))
    direct = (
        nutpie.sample(model, chains=1, tune=100, draws=1000, seed=seed, progress_bar=False).posterior["x"].values[0]
    )
    assert len(np.unique(result.draws, axis=0)) > 100
    assert {tuple(draw) for draw in result.draws} <= {tuple(draw) for draw in direct}
    assert result.evaluations == 4000


def test_blackjax_spends_its_budget():
    assert metered("blackjax-mclmc", 4000, chains=1).evaluations == 4000


@pytest.mark.slow
def test_blackjax():
    result = metered("blackjax-mclmc", 3000, chains=1)
    import blackjax
    import jax
    from blackjax.mcmc import adjusted_mclmc_dynamic as mclmc

    rng, points = given(1)
    with jax.enable_x64(True):
        keys = jax.random.split(jax.random.key(rng.integers(2**32)), 5)
        state = blackjax.mclmc.init(jax.numpy.array(points[0]), log_density, keys[0])
        state, tuned, _ = blackjax.mclmc_find_L_and_step_size(
            blackjax.mclmc.build_kernel(), 500, state, keys[1], log_density, frac_tune3=0
        )
        kernel = mclmc.build_kernel(integration_steps_fn=mclmc.make_random_trajectory_length_fn(True))
        state = mclmc.init(state.position, log_density, keys[2])
        state, *_ = blackjax.adjusted_mclmc_find_L_and_step_size(
            kernel, log_density, 500, state, keys[3], 0.9, frac_tune2=0, params=tuned
        )
    # Fewer states than draws are left after tuning, so the first draw is the first of them.
    np.testing.assert_allclose(result.draws[0], state.position, atol=1e-3)
    assert result.record["evaluations"]["gradient"] == pytest.approx(2000, abs=5)


def test_a_missing_library_gets_one_line(monkeypatch):
    def version(library):
        if library != "numpy":
            raise importlib.metadata.PackageNotFoundError(library)
        return np.__version__

    monkeypatch.setattr(importlib.metadata, "version", version)
    with pytest.raises(em2c.InputError, match=r"^nautilus needs .* Run `pip install nautilus-sampler`$"):
        em2c.compare({"target": "gm4", "samplers": {"nautilus": "nautilus"}, "budget": 1e5})


@pytest.mark.parametrize("prior", [["x1 ~ lognormal(0, 1)", "x2 ~ uniform(-1, 3)"], ["others ~ student_t(8, 1, 1)"]])
def test_the_mean_likelihood_over_the_cube_is_the_evidence(prior):
    """Student's t takes more random numbers than it has coordinates, so a normal takes its place."""

    @em2c.sampler("grid")
    def grid(run, rng):
        cube = (np.indices((300, 300)).reshape(2, -1).T + 0.5) / 300
        logs = run.cube_log_likelihood(cube)
        return em2c.Sample(run.from_cube(cube), logs, np.logaddexp.reduce(logs) - np.log(len(logs)))

    options = {"dimension": 2, "vectorized": True, "prior": prior}
    result, other = em2c.sample(log_density, **options, sampler=grid), em2c.sample(log_density, **options, budget=2e4)
    assert result.evaluations == 90_000
    assert result.log_z == pytest.approx(other.log_z, abs=0.02)
    np.testing.assert_allclose(result.summary["mean"], other.summary["mean"], atol=0.03)
