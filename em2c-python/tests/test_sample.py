import math
import threading

import numpy as np
import pytest

import em2c

LOG_2PI = math.log(2 * math.pi)


def two_modes(x):
    """0.3 N(-4, I) + 0.7 N(4, I) in the plane, times 2π. It takes a point or a batch."""
    return np.logaddexp(np.log(0.3) - ((x + 4) ** 2).sum(-1) / 2, np.log(0.7) - ((x - 4) ** 2).sum(-1) / 2)


def normal(x):
    return -(x * x).sum(-1) / 2


def test_it_finds_both_modes_and_the_constant():
    result = em2c.sample(two_modes, dimension=2, vectorized=True, start={"mean": 0, "sd": 5}, budget=2e4)
    assert result.draws.shape == (2000, 2)
    assert result.log_z == pytest.approx(LOG_2PI, abs=0.02)
    assert 0 < result.log_z_error < 0.02
    assert result.weights @ (result.weighted_draws[:, 0] > 0) == pytest.approx(0.7, abs=0.03)
    assert (result.draws[:, 0] > 0).mean() == pytest.approx(0.7, abs=0.05)
    assert result.summary.loc["x2", "mean"] == pytest.approx(1.6, abs=0.25)
    assert 18_000 <= result.evaluations <= 20_000
    assert result.warnings == []
    assert "log Z" in repr(result)
    assert result._repr_html_().startswith("<iframe") and "<script" not in result._repr_html_()


@pytest.mark.filterwarnings("ignore::em2c.SamplingWarning")
def test_every_form_of_a_function_gives_the_same_draws(capsys):
    shared = np.zeros(3)

    def untidy(x):
        print("a line")
        value = normal(x)
        shared[:] = -x
        x[:] = np.nan
        return value, shared

    forms = [
        {"log_density": normal, "gradient": lambda x: -x},
        {"log_density": normal, "gradient": lambda x: -x, "vectorized": True, "threads": 1},
        {"log_density": lambda x: (normal(x), -x), "gradient": True, "vectorized": True},
        {"log_density": untidy, "gradient": True},
        {"log_density": em2c.Model(lambda x: normal(x), gradient=lambda x: -x), "processes": 2},
    ]
    first, *others = [em2c.sample(**form, dimension=3, sampler="mala", budget=1200, draws=100) for form in forms]
    assert first.draws.std() == pytest.approx(1, abs=0.4)
    assert first.log_z is None
    for other in others:
        np.testing.assert_array_equal(other.draws, first.draws)
    assert "a line" in capsys.readouterr().out


def test_bounds_kinds_of_parameter_and_derived_quantities():
    def log_density(x):
        phase, low, high, p, q, fixed = x.T
        return 3 * np.cos(phase) - (low**2 + high**2) / 2 + np.log(p) + 2 * np.log(q) + 0 * fixed

    result = em2c.sample(
        log_density,
        vectorized=True,
        names=["phase", "m[0]", "m[1]", "p", "q", "g"],
        lower={"phase": 0, "g": 9.81},
        upper=[2 * np.pi, None, np.inf, None, None, 9.81],
        periodic=["phase"],
        ordered=[["m[0]", "m[1]"]],
        simplex=[["p", "q"]],
        derived={"gap": lambda x: x[:, 2] - x[:, 1]},
        budget=30_000,
    )
    assert result.log_z == pytest.approx(np.log(2 * np.pi * np.i0(3) * np.pi / 12), abs=0.03)
    frame = result.to_frame()
    np.testing.assert_allclose(frame["gap"], frame["m[1]"] - frame["m[0]"])
    np.testing.assert_allclose(frame["p"] + frame["q"], 1)
    assert (frame["g"] == 9.81).all()
    assert result.summary.loc["gap", "mean"] == pytest.approx(2 / np.sqrt(np.pi), abs=0.05)
    assert result.variables["m"].shape == (2000, 2)


@pytest.mark.parametrize("form", ["statements", "dict", "joint"])
def test_a_prior_and_a_likelihood_give_the_evidence(form):
    stats = pytest.importorskip("scipy.stats")
    prior = {
        "statements": ["mu ~ normal(0, 2)", "nu ~ normal(0, 2)"],
        "dict": {"mu": stats.norm(0, 2), "nu": stats.norm(0, 2)},
        "joint": stats.multivariate_normal([0, 0], 4),
    }[form]
    likelihood = lambda x: normal(x - 1) - LOG_2PI  # noqa: E731
    result = em2c.sample(
        likelihood, names=["mu", "nu"], prior=prior, gradient=lambda x: 1 - x, vectorized=True, budget=10_000
    )
    assert result.log_z == pytest.approx(2 * stats.norm(0, np.sqrt(5)).logpdf(1), abs=0.02)


def test_the_support_of_a_prior_bounds_its_coordinate():
    stats = pytest.importorskip("scipy.stats")
    result = em2c.sample(lambda x: 2 * math.log(x[0]) + math.log(1 - x[0]), prior=[stats.uniform()], budget=5000)
    assert result.log_z == pytest.approx(math.log(1 / 12), abs=0.02)


def test_a_saved_proposal_starts_another_run():
    options = {"dimension": 2, "vectorized": True, "budget": 10_000}
    first = em2c.sample(two_modes, start={"sd": 5}, **options)
    first.save_proposal("proposal.json")
    by_file = em2c.sample(two_modes, start={"proposal": "proposal.json"}, **options)
    np.testing.assert_array_equal(by_file.draws, em2c.sample(two_modes, start=first, **options).draws)
    assert by_file.log_z == pytest.approx(LOG_2PI, abs=0.02)


def test_an_interrupted_run_goes_on_from_its_checkpoint(monkeypatch):
    monkeypatch.setattr(em2c._engine, "_idle", [])
    monkeypatch.setenv("JAVA_OPTS", "-Dem2c.checkpointAfter=0")
    calls = 0

    def counted(x):
        nonlocal calls
        calls += len(x)
        if 15_000 < calls < 100_000:
            raise OSError("the disk is full")
        return two_modes(x)

    options = {"dimension": 2, "vectorized": True, "start": {"sd": 5}, "budget": 20_000}
    with pytest.raises(OSError, match="the disk is full"):
        em2c.sample(counted, out="run", **options)
    calls = 100_000
    resumed = em2c.sample(counted, out="run", **options)
    assert calls - 100_000 < 18_000
    np.testing.assert_array_equal(resumed.draws, em2c.sample(two_modes, **options).draws)


def test_warnings_are_python_warnings_and_a_bar_shows(capsys):
    with pytest.warns(em2c.SamplingWarning, match="NaN") as caught:
        result = em2c.sample(lambda x: math.nan if x[0] > 2 else normal(x), 1, budget=5000, progress=True)
    assert [str(warning.message) for warning in caught] == result.warnings
    assert caught[0].filename == __file__
    assert f"{result.evaluations}/5000" in capsys.readouterr().err


@pytest.mark.filterwarnings("ignore::em2c.SamplingWarning")
def test_arviz_gets_chains_and_shapes():
    pytest.importorskip("arviz")
    result = em2c.sample(normal, names=["a", "b[0]", "b[1]", "c[1]"], vectorized=True, sampler="rw", budget=10_000)
    posterior = result.to_arviz().posterior
    assert posterior["b"].shape == (4, 500, 2)
    np.testing.assert_array_equal(posterior["b"][1, :, 1], result.draws[1::4, 2])
    np.testing.assert_array_equal(posterior["c[1]"][3], result.draws[3::4, 3])


@pytest.mark.slow
def test_a_built_in_target_from_two_threads():
    digests = []
    run = lambda: digests.append(em2c.sample("two-rings", budget=20_000).record["digest"])  # noqa: E731
    threads = [threading.Thread(target=run) for _ in range(2)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert len(digests) == 2 and digests[0] == digests[1]
