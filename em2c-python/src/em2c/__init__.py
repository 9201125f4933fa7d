"""Sample multimodal distributions, and invent and compare samplers.

`sample` draws from a log density. `kernel`, `sampler` and `target` make plugins, which `check`, `compare` and `verify`
treat as they do the built-in ones. The work is done by em2c's Java engine, which starts at the first call.
"""

from . import peers as peers
from ._errors import BudgetSpent, InputError, SamplingError, SamplingWarning
from ._kernel import kernel
from ._metered import Distribution, Target
from ._model import Model
from ._numpyro import from_numpyro
from ._pymc import from_pymc
from ._result import Result
from ._sample import sample
from ._sampler import Run, Sample, sampler
from ._settings import Setting
from ._studies import Study, Verdict, check, compare, verify
from ._target import target

__version__ = "1.1.0"

__all__ = [
    "BudgetSpent",
    "Distribution",
    "InputError",
    "Model",
    "Result",
    "Run",
    "Sample",
    "SamplingError",
    "SamplingWarning",
    "Setting",
    "Study",
    "Target",
    "Verdict",
    "check",
    "compare",
    "from_numpyro",
    "from_pymc",
    "kernel",
    "sample",
    "sampler",
    "target",
    "verify",
]
