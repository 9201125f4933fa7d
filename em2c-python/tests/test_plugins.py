import json
from pathlib import Path
from typing import Annotated

import numpy as np
import pytest

import em2c

NORMAL = {"type": "gaussian-mixture", "means": [[1, -1]]}

pytestmark = pytest.mark.filterwarnings("ignore::em2c.SamplingWarning")


def metropolis(points, proposed, target, rng, correction=0):
    threshold = np.log(rng.random(len(points))) + target.log_density(points) - correction
    return np.where((threshold < target.log_density(proposed))[:, None], proposed, points)


def walk(points, target, rng, step_size):
    return metropolis(points, points + step_size * rng.standard_normal(points.shape), target, rng)


def assert_normal(result, mean=(1, -1)):
    np.testing.assert_allclose(result.draws.mean(0), mean, atol=0.25)
    np.testing.assert_allclose(result.draws.std(0), 1, atol=0.2)


def test_a_wrong_kernel_fails_check():
    @em2c.kernel("drifting")
    def drifting(points, target, rng, step_size):
        return metropolis(points, points + step_size * (0.3 + rng.standard_normal(points.shape)), target, rng)

    verdict = em2c.check(drifting, effort=0.05)
    assert not verdict
    with pytest.raises(AssertionError, match="FAILED +invariance"):
        verdict.assert_passed()


def test_a_kernel_that_throws_fails_check_with_its_line():
    em2c.kernel("broken")(lambda points, target, rng: points[0, 99])
    verdict = em2c.check("kernel", "broken")
    assert "IndexError" in verdict.text and "test_plugins.py:" in verdict.text


def test_a_kernel_that_spends_more_than_it_declares_is_stopped():
    @em2c.kernel("greedy")
    def greedy(points, target, rng):
        while True:
            try:  # noqa: SIM105
                target.log_density(rng.standard_normal(points.shape))
            except Exception:
                pass

    with pytest.raises(em2c.SamplingError):
        em2c.sample(NORMAL, sampler=greedy, budget=5000)


def test_a_right_kernel_is_compared_with_the_built_ins_inside_em2c():
    em2c.kernel("my-walk")(walk)
    samplers = {
        "mine": {"type": "em2c", "kernel": {"type": walk, "step_size": 1.0, "steps": 3}, "iterations": 4},
        "theirs": {"type": "em2c", "kernel": {"type": "rw", "stepSize": 1.0, "steps": 3}, "iterations": 4},
    }
    spec = {"target": NORMAL, "samplers": samplers, "budget": 2e4, "seeds": 2, "draws": 500}
    study = em2c.compare(spec, out="results")
    assert list(study.runs["status"]) == ["ok"] * 4
    assert study.runs["ks"].max() < 0.2
    assert study.runs["evaluations"].between(18_000, 20_000).all()
    assert set(study.summary["sampler"]) == {"mine", "theirs"}
    assert em2c.verify("results")

    @em2c.kernel("my-walk")
    def changed(points, target, rng, step_size):
        return walk(points, target, rng, 2 * step_size)

    assert not em2c.verify("results")
    assert "changed" in em2c.verify("results", pin=True).text
    assert em2c.verify("results")


def test_a_step_size_is_adapted_and_a_metric_is_learned():
    em2c.kernel("my-walk", precondition=True, acceptance=0.4)(walk)
    scales = np.array([1e-2, 1e2])
    sampler = {"type": "my-walk", "metric": "diagonal", "chains": 32}
    result = em2c.sample(lambda x: -((x / scales) ** 2).sum(1) / 2, 2, vectorized=True, sampler=sampler, budget=4e4)
    np.testing.assert_allclose(result.draws.std(0), scales, rtol=0.15)
    assert result.record["statistics"]["acceptance"] == pytest.approx(0.4, abs=0.1)


def test_known_values_are_free_and_a_gradient_is_metered():
    @em2c.kernel("my-mala", gradients=1)
    def mala(points, target, rng, step_size):
        noise = rng.standard_normal(points.shape)
        proposed = points + step_size * target.gradient(points) + np.sqrt(2 * step_size) * noise
        back = points - proposed - step_size * target.log_density_and_gradient(proposed)[1]
        correction = (noise**2).sum(1) / 2 - (back**2).sum(1) / (4 * step_size)
        return metropolis(points, proposed, target, rng, correction)

    calls = []

    def counted(x):
        calls.append(len(x))
        return -(x * x).sum(1) / 2, -x

    sampler = {"type": mala, "chains": 32}
    result = em2c.sample(counted, 2, gradient=True, vectorized=True, sampler=sampler, budget=2e4)
    assert_normal(result, 0)
    assert result.record["evaluations"]["density"] == result.record["evaluations"]["gradient"] == 32 * calls.count(32)


def test_a_kernel_of_variable_cost_keeps_to_the_budget():
    @em2c.kernel("shrinking-slice", densities=lambda tries: tries)
    def shrinking(points, target, rng, tries=30):
        level = target.log_density(points) + np.log(rng.random(len(points)))
        direction = rng.standard_normal(points.shape)
        low = -8 * rng.random(len(points))
        high, moved, todo = low + 8, points.copy(), np.arange(len(points))
        for _ in range(tries):
            at = rng.uniform(low[todo], high[todo])
            proposed = points[todo] + at[:, None] * direction[todo]
            inside = target.log_density(proposed) > level[todo]
            moved[todo[inside]] = proposed[inside]
            low[todo], high[todo] = np.where(at < 0, at, low[todo]), np.where(at < 0, high[todo], at)
            todo = todo[~inside]
            if not todo.size:
                break
        return moved

    result = em2c.sample(NORMAL, sampler={"type": shrinking, "chains": 32}, budget=2e4)
    assert_normal(result)
    assert 18_000 <= result.evaluations <= 20_000


def test_an_ensemble_gets_all_of_its_walkers_and_a_python_target():
    sizes = set()

    @em2c.kernel("my-stretch", walkers=lambda dimension: 2 * dimension + 2)
    def stretch(points, target, rng):
        sizes.add(len(points))
        halves = np.array_split(points, 2)
        for own in (0, 1):
            x, others = halves[own], halves[1 - own]
            z = (1 + rng.random(len(x))) ** 2 / 2
            partners = others[rng.integers(len(others), size=len(x))]
            halves[own] = metropolis(x, partners + z[:, None] * (x - partners), target, rng, np.log(z))
        return np.concatenate(halves)

    sampler = {"type": stretch, "chains": 300}
    result = em2c.sample(lambda x: -(x * x).sum(1) / 2, 2, vectorized=True, sampler=sampler, budget=3e4, threads=3)
    assert_normal(result, 0)
    assert 300 in sizes


def test_state_and_learned_numbers_are_kept():
    seen = []

    @em2c.kernel("guided", state_size=3, adapt=lambda points, learned: np.cov(points.T))
    def guided(points, target, rng, state, learned):
        state[:, 2] += 1
        seen.append((learned, state[:, 2].min()))
        moved = metropolis(points, points + np.sign(state[:, :2]) * rng.random(points.shape) * 2, target, rng)
        state[(moved == points).all(1), :2] *= -1
        state[:, :2] *= np.where(rng.random(points.shape) < 0.2, -1, 1)
        return moved

    assert_normal(em2c.sample(NORMAL, sampler={"type": guided, "chains": 32}, budget=2e4))
    assert seen[0][0] is None
    np.testing.assert_allclose(seen[-1][0], np.eye(2), atol=0.4)
    assert seen[-1][1] > 500


def test_settings_are_checked_and_arrive_in_their_types():
    seen = []
    Path("data.txt").write_text("1")

    @em2c.sampler("noting")
    def noting(run, rng, data_file: Path, rate: Annotated[float, em2c.Setting(max=1)] = 1, sizes=(1, 2), word=None):
        seen.append((data_file, rate, sizes, word))
        return run.start.draw(run.draws)

    em2c.sample(NORMAL, sampler={"type": noting, "dataFile": "data.txt", "word": "no"})
    assert seen == [(Path("data.txt").resolve(), 1.0, [1, 2], "no")]
    with pytest.raises(em2c.InputError, match="sampler.rate: must be at most 1, not 2"):
        em2c.sample(NORMAL, sampler={"type": noting, "data_file": "data.txt", "rate": 2})
    with pytest.raises(em2c.InputError, match="dataFile: is missing"):
        em2c.sample(NORMAL, sampler=noting)


def test_a_sampler_is_held_to_its_budget():
    @em2c.sampler("endless")
    def endless(run, rng, stops=False):
        try:
            while True:
                run.log_density(run.start.draw(300))
        except em2c.BudgetSpent:
            if not stops:
                raise
        return em2c.Sample(np.arange(4000.0).reshape(500, 4, 2), statistics={"left": run.remaining})

    samplers = {"stops": {"type": endless, "stops": True}, "goes-on": endless}
    with pytest.warns(em2c.SamplingWarning, match="goes-on"):
        study = em2c.compare({"target": NORMAL, "samplers": samplers, "budget": 1000, "seeds": 1})
    assert [status.split(":")[0] for status in study.runs["status"]] == ["ok", "overspent"]
    assert list(study.runs["evaluations"]) == [900, 900]
    result = em2c.sample(NORMAL, sampler=samplers["stops"], budget=1000, draws=8)
    assert result.record["statistics"]["left"] == 100
    assert result.chains == 4 and result.log_z is None
    assert list(result.draws[:, 0]) == [1992, 1994, 1996, 1998, 3992, 3994, 3996, 3998]


def test_an_exception_in_a_study_is_raised_unless_it_is_to_keep_going():
    em2c.sampler("broken")(lambda run, rng: 1 / 0)
    spec = {"target": NORMAL, "samplers": ["broken", "rw"], "budget": 5000, "seeds": 1}
    with pytest.raises(ZeroDivisionError):
        em2c.compare(spec)
    assert "ZeroDivisionError" in em2c.compare(spec, keep_going=True).runs["status"][0]


def test_the_code_and_data_that_a_plugin_reaches_are_part_of_the_key():
    runs = 0

    def study(centre):
        @em2c.sampler("counting")
        def counting(run, rng):
            nonlocal runs
            runs += 1
            return run.start.draw(run.draws)

        model = em2c.Model(lambda x: -((x - centre) ** 2).sum(), 2)
        em2c.compare({"target": model, "samplers": [counting], "budget": 100, "seeds": 1, "draws": 20}, out="results")
        return runs

    assert [study(np.zeros(2)), study(np.zeros(2)), study(np.ones(2))] == [1, 1, 2]


def test_the_id_of_a_built_in_is_refused_only_where_it_is_used():
    em2c.kernel("rw")(walk)
    assert_normal(em2c.sample(NORMAL, budget=5000))
    with pytest.raises(em2c.InputError, match="two plugins give the kernel id 'rw'"):
        em2c.sample(NORMAL, sampler="rw")


@pytest.mark.parametrize(
    "define, message",
    [
        (lambda: em2c.kernel(walk), "needs an id"),
        (lambda: em2c.kernel("My_Walk"), "lower-case words"),
        (lambda: em2c.kernel("a")(lambda points: points), r"must take \(points, target, rng\)"),
        (lambda: em2c.kernel("a")(lambda points, target, rng, steps=1: points), "Rename that parameter"),
        (lambda: em2c.target("a", dim=2), "no option `dim`"),
    ],
)
def test_a_bad_declaration_is_refused_at_once(define, message):
    with pytest.raises(em2c.InputError, match=message):
        define()


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["kernel", "target", "sampler"])
def test_a_new_plugin_passes_check(command, kind):
    command("new", kind, "mine", "--python")
    em2c.check(kind, "mine", effort=0.05, plugins=["mine.py"]).assert_passed()


def test_a_plugin_file_is_listed_compared_and_resumed(command, write):
    command("new", "kernel", "my_walk", "--python")
    assert "A random walk." in command("list", "kernel", "--plugin=my_walk.py")
    samplers = [{"type": "my-walk", "chains": 16}, "rw"]
    write("study.json", json.dumps({"target": NORMAL, "samplers": samplers, "budget": 5000, "seeds": 2, "draws": 200}))
    dry_run = ("compare", "study.json", "--plugin=my_walk.py", "--dry-run")
    assert (em2c.compare("study.json", "results/study", plugins=["my_walk.py"], threads=2).runs["status"] == "ok").all()
    assert "0 of 4 runs are to do" in command(*dry_run)
    write("my_walk.py", Path("my_walk.py").read_text() + "# An edit.\n")
    assert "2 of 4 runs are to do" in command(*dry_run)


@pytest.mark.parametrize(
    "text, message",
    [
        ("x = 1", "holds no plugin"),
        ("print('hello')\nimport nothing_of_this_name", "ModuleNotFoundError.* at bad.py:2"),
        ("import em2c\nem2c.sample('gm4')", "__main__"),
        ("import em2c\nfor _ in 'a': em2c.kernel('rw')(lambda points, target, rng: points)", "two plugins"),
    ],
)
def test_a_bad_plugin_file_is_bad_input(write, text, message):
    with pytest.raises(em2c.InputError, match=message):
        em2c.check("kernel", "rw", plugins=[write("bad.py", text)])


def test_a_plugin_that_crashes_its_process_fails_only_its_run(write):
    file = write("crash.py", "import os, em2c\nem2c.sampler('crash')(lambda run, rng: os._exit(3))")
    spec = {"target": NORMAL, "samplers": ["crash", "rw"], "budget": 5000, "seeds": 1}
    statuses = em2c.compare(spec, plugins=[file], threads=1).runs["status"]
    assert list(statuses) == ["failed: the plugin's Python process ended with status 3", "ok"]
