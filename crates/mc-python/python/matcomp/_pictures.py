"""Mending a picture."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._call import Call
from ._cells import rounded_for
from ._data import as_numbers
from ._options import SOLVING, checked

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._options import Options

_MOST_CHANNELS = 4


def inpaint(picture: ArrayLike, mask: ArrayLike | None = None, **options: Unpack[Options]) -> NDArray[Any]:
    """Fill the missing pixels of a picture.

    Parameters
    ----------
    picture
        An array of rows, columns and perhaps up to four channels. A pixel with a NaN or a masked sample is missing.
    mask
        An array of the same rows and columns, which is true or white where a pixel is missing too.
    **options
        See `Options`.

    Returns
    -------
    An array of the same shape and dtype, whose known pixels are exactly as they were.

    Examples
    --------
    >>> import numpy as np
    >>> import matcomp as mc
    >>> stripes = np.fromfunction(lambda row, column: (row + 2 * column) % 8 * 30, (48, 48)).astype(np.uint8)
    >>> mask = np.zeros((48, 48), dtype=bool)
    >>> mask[20, 21] = True
    >>> abs(int(mc.inpaint(stripes * ~mask, mask)[20, 21]) - 180) < 5
    True
    """
    given = checked("inpaint", options, SOLVING - {"unordered"})
    array = np.asanyarray(picture)
    if not (array.ndim == 2 or (array.ndim == 3 and array.shape[2] <= _MOST_CHANNELS)) or not array.size:
        raise ValueError(f"picture has the shape {array.shape}, but must have rows, columns and up to four channels")
    samples = np.atleast_3d(as_numbers("picture", array))
    missing = np.asarray(np.isnan(samples).any(axis=2))
    if mask is not None:
        missing |= _white(np.asarray(mask), missing.shape)
    elif not missing.any():
        raise ValueError("no pixel is NaN or masked; give a mask that is true on the pixels to fill")
    if missing.all():
        raise ValueError("every pixel is missing; in a mask, true or white marks a missing pixel")
    with Call(given) as call:
        mended = _native.inpaint(call, samples, missing).reshape(array.shape)
    copy = np.array(array)
    copy[missing] = rounded_for(array.dtype, mended[missing])
    return copy


def _white(mask: NDArray[Any], shape: tuple[int, ...]) -> NDArray[np.bool_]:
    if mask.shape[:2] != shape or mask.ndim > 3:
        raise ValueError(f"mask has the shape {mask.shape}, but the picture has {shape[0]} rows and {shape[1]} columns")
    levels = np.atleast_3d(as_numbers("mask", mask))[..., :3].max(axis=2)
    return np.asarray(levels > levels.max() / 2)
