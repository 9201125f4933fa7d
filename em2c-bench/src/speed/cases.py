"""The work that em2c and its peers are timed on."""

import json
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from timing import CORES, HERE, HOME, score, timed

EXAMPLES = HOME / "examples"
# The peers score their last draws by SW2 alone and write no files, so em2c is asked for the same.
SCORED = ["--set", "curvePoints=0", "--set", 'metrics=["sw2"]']
BARE = ["--files", "none", *SCORED]

# The ways to run JAX, of which the fastest counts. Its other generator is several times slower where it is not tried.
PLAIN: Mapping[str, str] = {}
RBG = {"JAX_DEFAULT_PRNG_IMPL": "rbg"}
SPREAD = {"XLA_FLAGS": f"--xla_force_host_platform_device_count={2 if CORES > 1 else 1}"}


@dataclass(frozen=True)
class Case:
    """The arguments of em2c and of each peer's script. Chains have the folder that BlackJAX leaves its draws in."""

    name: str
    ours: Sequence[object]
    jax: Sequence[object]
    jax_ways: Sequence[Mapping[str, str]]
    numpy: Sequence[object] = ()
    folder: Path | None = None

    @property
    def metric(self) -> str:
        return "ks" if self.folder else "sw2"


GM25 = Case(
    "GM25, d = 20",
    ["run", HERE / "gm25.json", *BARE],
    ["jax_mixtures.py", "gm25"],
    [PLAIN, RBG],
    ["mixtures.py", "cell", "gm25", 20, "ula", 0.8, 1],
)
WIDE = Case(
    "200-dimensional mixture",
    ["run", EXAMPLES / "gm-high-dimensional.json", *BARE],
    ["jax_mixtures.py", "hd"],
    [PLAIN],
    ["mixtures.py", "hd", 1],
)
GM4 = Case(
    "GM4, d = 10, ten seeds",
    ["compare", HERE / "gm4-ten.json", *SCORED],
    ["jax_mixtures.py", "gm4-ten"],
    [PLAIN, SPREAD],
    ["mixtures.py", "cell", "gm4", 10, "ula", 0.8, 10],
)
FLOW = Case("Two Rings, flow", ["run", EXAMPLES / "two-rings.json", *BARE], ["jax_flow.py"], [PLAIN], ["flow.py", 1])
EM2C_CASES = [GM25, WIDE, GM4, FLOW]


def chain_cases(folder: Path) -> list[Case]:
    """Writes the data of both targets into a folder, and returns NUTS and MALA on each."""
    rng = np.random.default_rng(0)
    inputs = rng.standard_normal((1000, 24))
    outcomes = rng.random(1000) < 1 / (1 + np.exp(-inputs @ rng.standard_normal(24) / 3))
    names = ",".join([*(f"x{j}" for j in range(24)), "y"])
    np.savetxt(folder / "logistic.csv", np.c_[inputs, outcomes], "%.6g", ",", header=names, comments="")
    writer = {"type": "write-half-squares", "file": str(folder / "half-squares.csv")}
    export = _run(folder / "export.json", "volatility", writer, 2)
    timed([HOME / "em2c", *export, "--plugin", HERE / "exchange.py", "--out", folder], {"EM2C_PYTHON": sys.executable})
    logistic = {"type": "logistic-regression", "data": str(folder / "logistic.csv")}
    cases = []
    for key, target, steps, step_size in [
        ("logistic", logistic, 2000, 0.002),
        ("volatility", "volatility", 4000, 0.004),
    ]:
        nuts = {"type": "nuts", "chains": 32, "warmup": 300}
        mala = {"type": "mala", "chains": 256, "iterations": steps, "warmup": steps - 1, "stepSize": step_size}
        cases += [
            Case(
                f"NUTS, {key}",
                _run(folder / f"{key}-nuts.json", target, nuts, 32 * 100),
                ["jax_chains.py", key, "nuts", 32, 300, 100, folder],
                [PLAIN, SPREAD],
                folder=folder,
            ),
            Case(
                f"MALA, {key}",
                _run(folder / f"{key}-mala.json", target, mala | {"metric": "unit"}, 256),
                ["jax_chains.py", key, "mala", 256, steps, step_size, folder],
                [PLAIN, SPREAD],
                folder=folder,
            ),
        ]
    return cases


def score_stored_draws(case: Case, folder: Path) -> float:
    """Scores the draws that BlackJAX left, as em2c's own are scored."""
    reader = json.dumps({"type": "read-draws", "file": str(folder / "draws.npy")})
    return score([*case.ours, "--plugin", HERE / "exchange.py", "--set", f"sampler={reader}"], case.metric)


def _run(file: Path, target: object, sampler: object, draws: int) -> list[object]:
    spec = {"target": target, "start": {"mean": 0, "sd": 1}, "sampler": sampler, "draws": draws}
    file.write_text(json.dumps(spec | {"metrics": [], "curvePoints": 0}))
    return ["run", file, "--files", "none"]
