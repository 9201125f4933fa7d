"""Two samplers that only pass arrays, so that BlackJAX gets the same target and the same score as em2c."""

import numpy as np
from numpy.typing import NDArray

import em2c


@em2c.sampler("write-half-squares", gradient=True)
def write_half_squares(run: em2c.Run, rng: np.random.Generator, file: str = "") -> NDArray[np.float64]:
    """Writes half the squared returns of `volatility`, which are its gradient at zero plus a half."""
    origin = np.zeros((2, run.dimension))
    np.savetxt(file, run.gradient(origin)[0] + 0.5)
    return origin


@em2c.sampler("read-draws")
def read_draws(run: em2c.Run, rng: np.random.Generator, file: str = "") -> NDArray[np.float64]:
    """Gives stored draws, to be scored."""
    return np.asarray(np.load(file), np.float64)
