"""Runs the manual's code and the notebook."""

import os
import re
import runpy
from pathlib import Path

import pytest

import em2c

CHECKOUT = Path(__file__).parents[2]


def blocks(page):
    return re.findall(r"```python\n(.*?)```", (CHECKOUT / "docs" / page).read_text(), re.DOTALL)


def test_the_first_examples_of_the_manual(write):
    first, second, *_ = blocks("python.md")
    assert len(first.splitlines()) <= 10
    names = runpy.run_path(str(write("first.py", first + second)))
    assert names["result"].log_z == pytest.approx(2.757, abs=0.03)
    assert names["result"].log_z_error <= 0.005 and names["result"].evaluations < 200_000
    assert 1 < names["fit"].summary.loc["mu", "mean"] < 1.8


def test_the_plugins_of_the_manual(write):
    runpy.run_path(str(write("manual.py", "".join(blocks("python-plugins.md")))))
    samplers = [{"type": "my-hmc", "chains": 32}, "importance"]
    spec = {"target": {"type": "wide", "sd": 0.8}, "samplers": samplers, "budget": 30_000, "seeds": 1}
    assert (em2c.compare(spec).runs["ks"] < 0.12).all()


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::em2c.SamplingWarning")
def test_the_adapter_of_the_manual(write):
    pytest.importorskip("emcee")
    runpy.run_path(str(write("adapter.py", blocks("python-peers.md")[1])))
    result = em2c.sample(lambda x: -(x * x).sum(1) / 2, 2, vectorized=True, sampler="my-emcee", budget=20_000)
    assert result.draws.std() == pytest.approx(1, abs=0.15)


def test_the_notebook():
    nbclient = pytest.importorskip("nbclient")
    notebook = pytest.importorskip("nbformat").read(CHECKOUT / "examples/python/tour.ipynb", as_version=4)
    nbclient.execute(notebook)
    pages = [
        out["data"].get("text/html", "") for cell in notebook.cells for out in cell.get("outputs", []) if "data" in out
    ]
    assert any(page.startswith("<iframe") for page in pages)


@pytest.mark.skipif("EM2C_TEST_CLUSTER" not in os.environ, reason="needs the cluster that .ci/python starts")
def test_an_imported_plugin_gives_the_same_bits_on_slurm(write):
    runpy.run_path(str(write("walk.py", blocks("python-plugins.md")[0])))
    spec = {"target": "bimodal", "samplers": [{"type": "my-walk", "chains": 16}], "budget": 5000, "seeds": 2}
    there = em2c.compare(spec, out="cluster", on="slurm", tasks=1)
    assert list(there.runs["status"]) == ["ok", "ok"]
    assert list(there.runs["digest"]) == list(em2c.compare(spec).runs["digest"])
