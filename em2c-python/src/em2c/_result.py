"""A finished run."""

from __future__ import annotations

import html
import json
import os
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ._arrays import Array
from ._autodiff import library
from ._command import Reply
from ._errors import InputError
from ._variables import Variables, grouped

if TYPE_CHECKING:
    import pandas as pd

REPORT_PIXELS = 800
SUMMARY_COLUMNS = {"mean": "mean", "sd": "sd", "meanError": "mean_error", "q5": "q5", "median": "median", "q95": "q95"}


class Reported:
    """Has the engine's text as its `repr`, and shows its report as the value of a notebook's cell."""

    def __init__(self, text: str, folder: Path) -> None:
        self._text = text
        self._report = (folder / "report.html").read_text(encoding="utf-8")

    def __repr__(self) -> str:
        return self._text.rstrip()

    def _repr_html_(self) -> str:
        style = f"width: 100%; height: {REPORT_PIXELS}px; border: 0"
        # Without a base of its own, a link within the report would load the notebook's page into the frame.
        page = html.escape(self._report.replace("<title>", '<base href="about:srcdoc"><title>', 1))
        sandbox = "allow-scripts allow-downloads"
        return f'<iframe title="em2c report" sandbox="{sandbox}" style="{style}" srcdoc="{page}"></iframe>'

    def save_report(self, path: str | os.PathLike[str]) -> None:
        """Writes the report, which is one HTML file that needs no network."""
        Path(path).write_text(self._report, encoding="utf-8")


class Result(Reported):
    """A finished run, in the target's own coordinates. `print` shows its summary, and a notebook its report."""

    def __init__(self, reply: Reply, folder: Path, variables: Variables | None) -> None:
        super().__init__(reply.output, folder)
        self.record: dict[str, Any] = json.loads((folder / "result.json").read_text(encoding="utf-8"))
        """All of the run's `result.json`: its spec, scores, modes, statistics and provenance."""
        self._estimates = self.record["estimates"]
        self._variables = variables
        proposal = folder / "proposal.json"
        self._proposal = proposal.read_bytes() if proposal.exists() else None

        self._points, weighted, weights, *derived = reply.arrays
        derived_names = [quantity["name"] for quantity in self._estimates.get("derived", [])]
        columns = {name: j for j, name in enumerate(self.record["names"] + derived_names)}
        self.names: list[str] = list(self.record["names"]) if variables is None else variables.names
        """The name of each column of `draws`."""
        shown = [columns[name] for name in self.names]
        draws = np.hstack([self._points, *derived[:1]])
        self.draws: Array = np.ascontiguousarray(draws[:, shown])
        """Equally weighted draws, of shape (n, dimension)."""
        self.derived: dict[str, Array] = {name: draws[:, columns[name]] for name in derived_names if not variables}
        """Each derived quantity at each draw."""
        self.weighted_draws: Array = np.hstack([weighted, *derived[1:]])[:, shown]
        """The importance sample, which estimates better than `draws`; or the draws, if the sampler gives none."""
        self.weights: Array = weights.ravel().copy()
        """The Pareto-smoothed weight of each of those. They sum to 1."""
        self.chains: int = reply.chains
        """The number of chains, or 0 if the draws come from none. Draw i is from chain `i % chains`."""
        self.log_z: float | None = self._estimates.get("logZ")
        """The log of the normalising constant, or None if the sampler cannot tell, as chains cannot."""
        self.log_z_error: float | None = self._estimates.get("logZError")
        """Its standard error."""
        self.evaluations: int = self.record["evaluations"]["total"]
        """What the run spent. A density is one, a gradient one, and both together two."""
        self.warnings: list[str] = self.record["warnings"]
        """Every reason that was found not to trust the result."""

    @cached_property
    def variables(self) -> dict[str, Array]:
        """The draws by name and in their shapes, with derived and deterministic quantities."""
        if self._variables is None:
            return grouped([*self.names, *self.derived], np.column_stack([self.draws, *self.derived.values()]))
        return {name: np.asarray(values) for name, values in self._variables.values(self._points).items()}

    @property
    def summary(self) -> pd.DataFrame:
        """The mean, its error, the standard deviation and three quantiles of each coordinate and derived quantity."""
        import pandas as pd

        own = {key: self._estimates[key] for key in SUMMARY_COLUMNS if key in self._estimates}
        rows = {name: {key: own[key][j] for key in own} for j, name in enumerate(self.record["names"])}
        rows |= {quantity["name"]: quantity for quantity in self._estimates.get("derived", [])}
        names = [*self.names, *self.derived]
        table = pd.DataFrame([rows[name] for name in names], index=names, columns=list(SUMMARY_COLUMNS))
        return table.astype(float).rename(columns=SUMMARY_COLUMNS)

    def to_frame(self) -> pd.DataFrame:
        """Returns the draws, with a column for each coordinate and derived quantity."""
        import pandas as pd

        return pd.DataFrame(np.column_stack([self.draws, *self.derived.values()]), columns=[*self.names, *self.derived])

    def to_arviz(self) -> Any:
        """Returns the draws as ArviZ holds them: a `DataTree` from version 1 on, and an `InferenceData` before."""
        arviz = library("arviz")
        chains = self.chains if 0 < self.chains <= len(self.draws) else 1
        length = len(self.draws) // chains
        posterior = {
            name: values[: length * chains].reshape(length, chains, *values.shape[1:]).swapaxes(0, 1)
            for name, values in self.variables.items()
        }
        labels = {"dims": dict(self._variables.dims), "coords": dict(self._variables.coords)} if self._variables else {}
        if arviz.__version__.startswith("0."):
            data = arviz.from_dict(posterior=posterior, **labels)
        else:
            data = arviz.from_dict({"posterior": posterior}, **labels)
        facts = {"inference_library": "em2c", "log_z": self.log_z, "log_z_error": self.log_z_error}
        data.posterior.attrs.update({name: fact for name, fact in facts.items() if fact is not None})
        return data

    def save_proposal(self, path: str | os.PathLike[str]) -> None:
        """Writes the learned proposal, from which `start={"proposal": path}` begins a later run."""
        if self._proposal is None:
            raise InputError("this run has no proposal to save. `auto` and `em2c` learn one")
        Path(path).write_bytes(self._proposal)
