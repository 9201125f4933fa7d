"""Every value of a run must reach ArviZ and cmdstanpy under the right name. `.ci/stan` runs this."""

import csv
import json
import re
import subprocess
import sys
from pathlib import Path

import arviz
import cmdstanpy
import numpy as np
import pytest

PROJECT = Path(__file__).resolve().parents[4]

# Each name as the target gives it, and the variable and index under which a reader must show it.
COORDINATES = {
    "a[1]": ("a", (0,)),
    "b[1]": ("b", (0,)),
    "a[2]": ("a", (1,)),
    "b[2]": ("b", (1,)),
    **{f"m[{i + 1},{j + 1}]": ("m", (i, j)) for i in range(2) for j in range(3)},
    **{f"theta[{i}]": (f"theta_{i}", ()) for i in range(4)},
    "c[2]": ("c_2", ()),
    "c[3]": ("c_3", ()),
    "sigma.y": ("sigma_y", ()),
    "u[north]": ("u_north", ()),
    "draw": ("draw_v2", ()),
    "d[2]": ("d", (1,)),
}
DERIVED = {"d[1]": ("d", (0,)), "total": ("total", ())}

# A standard normal about (0, 10, 20, ...), so that no two columns can be mistaken for each other.
MODEL = """
import sys
for request in sys.stdin:
    for _ in range(int(request.split()[1])):
        x = [float(word) for word in sys.stdin.readline().split()]
        print(-sum((value - 10 * j) ** 2 for j, value in enumerate(x)) / 2, -x[1], sum(x))
    sys.stdout.flush()
"""


def em2c(*arguments):
    return subprocess.run([PROJECT / "em2c", *arguments], check=True, capture_output=True, text=True).stdout


@pytest.fixture(scope="module", params=[1, 3], ids=lambda chains: f"{chains} chains")
def run(request, tmp_path_factory):
    """Returns a run's folder, and each column of its samples.csv by chain and draw."""
    chains, folder = request.param, tmp_path_factory.mktemp("run")
    target = {"type": "process", "command": [sys.executable, "-c", MODEL], "dimension": len(COORDINATES)}
    spec = {
        "target": target | {"names": list(COORDINATES), "derived": list(DERIVED)},
        "start": {"mean": [10 * j for j in range(len(COORDINATES))], "sd": 1},
        "sampler": {"type": "rw", "chains": chains},
        "budget": 3000,
        "draws": 60,
    }
    (folder / "spec.json").write_text(json.dumps(spec))
    out = folder / "results" / "python"
    em2c("run", folder / "spec.json", "--out", out, "--files", "samples,stan")
    with open(out / "samples.csv", newline="") as file:
        header, *rows = csv.reader(file)
    values = np.array(rows, float).reshape(-1, chains, len(header)).swapaxes(0, 1)
    return out, dict(zip(header, np.moveaxis(values, 2, 0), strict=True))


def assert_holds(variables, columns):
    """Requires arrays by chain and draw to hold the columns, bit for bit, and nothing else."""
    for name, (variable, index) in (COORDINATES | DERIVED).items():
        np.testing.assert_array_equal(np.asarray(variables[variable])[(..., *index)], columns[name], err_msg=name)
    assert sum(np.size(values) for values in variables.values()) == sum(map(np.size, columns.values()))


def stan_files(out):
    return sorted(map(str, out.glob("stan-*.csv")))


@pytest.mark.filterwarnings("ignore:from_csv is deprecated")
def test_cmdstanpy(run):
    out, columns = run
    fit = cmdstanpy.from_csv(stan_files(out))
    shape = columns["total"].shape
    assert_holds({name: v.reshape(*shape, *v.shape[1:]) for name, v in fit.stan_variables().items()}, columns)
    log_density = -sum((columns[name] - 10 * j) ** 2 for j, name in enumerate(COORDINATES)) / 2
    np.testing.assert_allclose(fit.method_variables()["lp__"].T, log_density)


@pytest.mark.filterwarnings("ignore:from_csv is deprecated")
def test_the_manuals_route_to_arviz(run, monkeypatch):
    out, columns = run
    monkeypatch.chdir(out.parents[1])
    names = {}
    exec(re.search(r"```python\n(.*?)```", (PROJECT / "docs/stan.md").read_text(), re.S)[1], names)
    assert_holds(dict(names["data"].posterior.data_vars), columns)
    assert len(arviz.summary(names["data"])) == len(columns)


@pytest.mark.skipif(not arviz.__version__.startswith("0."), reason="only ArviZ 0.x reads the files itself")
def test_arviz_from_cmdstan(run):
    out, columns = run
    assert_holds(dict(arviz.from_cmdstan(stan_files(out)).posterior.data_vars), columns)


@pytest.mark.filterwarnings("ignore:from_csv is deprecated")
def test_what_cmdstanpy_saves_scores_as_the_draws_themselves(run, tmp_path):
    out, _ = run
    cmdstanpy.from_csv(stan_files(out)).draws_pd().to_csv(tmp_path / "saved.csv")
    assert re.search(r"^\s*ks\s+0(\.0*)?\s", em2c("score", out / "samples.csv", tmp_path / "saved.csv"), re.M)
