"""Arrays of doubles, and the checks of what a user's function returns."""

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError

Array = NDArray[np.float64]


def numbers(value: object, what: str) -> Array:
    """Converts what a function returned, which may be a JAX array or a tensor, or says why it cannot be."""
    try:
        array = np.asarray(value)
    except ValueError:
        raise InputError(f"{what} must be an array of numbers, not a {type(value).__name__} of mixed shapes") from None
    if array.dtype.kind not in "fiub":
        found = type(array.flat[0]).__name__ if array.size else str(array.dtype)
        raise InputError(f"{what} must be made of real numbers, not of {found.replace('NoneType', 'None')}")
    return array.astype(np.float64, copy=False)


def shaped(value: object, shape: tuple[int, ...], what: str) -> Array:
    """Converts what a function returned, and requires a shape. Axes of length 1 may be added or left out."""
    array = numbers(value, what)
    if array.shape == shape:
        return array
    if array.squeeze().shape == tuple(length for length in shape if length != 1):
        return array.reshape(shape)
    raise InputError(f"{what} must {f'have shape {shape}' if shape else 'be one number'}, but has shape {array.shape}")
