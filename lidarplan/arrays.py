"""Names for the array types that every layer passes around, and a way to find repeats in a table."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Flags = NDArray[np.bool_]
Points = NDArray[np.complex128]
"""Positions or vectors in the local frame, as east + 1j * north, so that a rotation is one multiplication."""


def distinct_columns(table: Floats | Ints) -> tuple[Ints, Ints]:
    """One column of each kind, and for every column the place of its kind among those. np.unique is much slower.

    >>> [part.tolist() for part in distinct_columns(np.array([[1.0, 2, 1], [5, 5, 5]]))]
    [[0, 1], [0, 1, 0]]
    """
    order = np.lexsort(table[::-1])
    in_order = table[:, order]
    is_new = np.ones(len(order), bool)
    is_new[1:] = (in_order[:, 1:] != in_order[:, :-1]).any(axis=0)
    kinds = np.empty(len(order), np.intp)
    kinds[order] = np.cumsum(is_new) - 1
    return order[is_new], kinds
