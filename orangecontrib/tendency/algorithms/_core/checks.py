"""The one input check, for distance matrices and for points."""

import warnings
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse

from .compiler import read_only, relaxed_kernel
from .errors import InputError, InputWarning, SimilarityError
from .memory import require_matrix, require_memory
from .progress import Progress, in_chunks, part, rows_per_chunk, spans

#: Distances below this share of the largest are round-off: Orange leaves duplicates 1e-7 apart.
ROUND_OFF = 1e-7

_SINGLE_ROUND_OFF = 1e-5  # the same in float32
_TILE = 256  # a tile fits the second-level cache


class Checked(NamedTuple):
    """A usable distance `matrix`, and the `warnings` that the user should see."""

    matrix: np.ndarray
    warnings: tuple[str, ...]


def check_distances(
    distances: Any,
    *,
    name: Callable[[int], str] = lambda row: f"row {row}",
    progress: Progress = None,
) -> Checked:
    """Check a square matrix of distances, copying it only to average out real asymmetry.

    Parameters
    ----------
    distances : (n, n) array
    name : gives the words for a row in messages.
    progress : called with the share done; cancels by returning True.

    Returns
    -------
    Checked
        The usable `matrix`, and `warnings` on what was mended or looks suspect.

    Raises
    ------
    InputError
        For NaN, infinite and negative values, naming the first such pair.
    SimilarityError
        When rows are further from themselves than from the others.

    Examples
    --------
    >>> checked = check_distances([[0, 1], [3, 0]])
    >>> checked.matrix
    array([[0., 2.],
           [2., 0.]])
    >>> checked.warnings[0][:27]
    'The matrix is not symmetric'
    """
    matrix, notes = inspect_distances(distances, name, progress)
    return Checked(matrix, tuple(notes.values()))


def inspect_distances(
    distances: Any, name: Callable[[int], str], progress: Progress
) -> tuple[np.ndarray, dict[str, str]]:
    """`check_distances`, with each warning under the name of its cause."""
    matrix = as_square(distances)
    n = len(matrix)
    summarise = partial(_summarise, read_only(row_major(matrix)))
    whole_tiles = max(_TILE, rows_per_chunk(n) // _TILE * _TILE)
    summaries = in_chunks(summarise, n, whole_tiles, part(progress, 0, 0.9))
    lows, highs, asymmetries, sums = np.transpose(summaries)
    largest = max(highs.max(), -lows.min())
    diagonal = matrix.diagonal().astype(float)
    if not np.isfinite(sums).all():
        _refuse_first(matrix, lambda block: ~np.isfinite(block), name)
    tolerance = largest * (_SINGLE_ROUND_OFF if matrix.dtype == np.float32 else ROUND_OFF)
    off_diagonal_sum = sums.sum() - diagonal.sum()
    if n > 1 and diagonal.mean() > off_diagonal_sum / (n * (n - 1)) + tolerance:
        raise SimilarityError(
            "This matrix looks like similarities, not distances: rows that are alike have the "
            "largest values. Convert it by subtracting every value from the largest (S_max − S)."
        )
    if lows.min() < -tolerance:
        _refuse_first(matrix, lambda block: block < -tolerance, name)

    notes = {}
    asymmetry = asymmetries.max()
    if asymmetry > tolerance:
        matrix = _averaged(matrix, part(progress, 0.9, 1))
        notes["asymmetric"] = (
            f"The matrix is not symmetric (the two directions differ by up to {asymmetry:.3g}), "
            "so each pair's two distances were averaged."
        )
    if diagonal.max() > 10 * tolerance:
        notes["nonzero_diagonal"] = (
            f"The distance of {name(int(diagonal.argmax()))} to itself is {diagonal.max():.3g}, "
            "not 0. The diagonal is ignored; check that rows and columns are in the same order."
        )
    zero_rows = _zero_rows(matrix, tolerance) if largest > 0 and n > 2 else []
    if zero_rows:
        names = listing([name(row) for row in zero_rows])
        notes["zero_row"] = (
            f"At distance 0 from everything: {names}. Such a row links all clusters "
            "into one. Its distances are probably undefined (a constant row under a "
            "correlation, a row of zeros under cosine): remove it or change the distance."
        )
    return matrix, notes


def _zero_rows(matrix: np.ndarray, tolerance: float) -> list[int]:
    """The rows at distance 0 from all others. A look at three rows rules out nearly all."""
    suspects = np.flatnonzero(matrix[0] <= tolerance)
    for row in (-1, int(matrix[0].argmax())):
        suspects = suspects[matrix[row, suspects] <= tolerance]
    return [int(row) for row in suspects if matrix[row].max() <= tolerance]


def usable_distances(distances: Any, validate: bool, progress: Progress = None) -> np.ndarray:
    """`check_distances` for the public functions, with its notes as Python warnings."""
    if not validate:
        return as_square(distances)
    matrix, notes = check_distances(distances, progress=progress)
    for note in notes:
        warnings.warn(note, InputWarning, stacklevel=3)
    return matrix


def similarities_to_distances(similarities: Any, *, progress: Progress = None) -> np.ndarray:
    """Subtract every value from the largest (S_max − S), and set the diagonal to 0.

    Parameters
    ----------
    similarities : (n, n) array, in which large means close.
    progress : called with the share done; cancels by returning True.

    Returns
    -------
    ndarray
        A new (n, n) matrix.

    Examples
    --------
    >>> similarities_to_distances([[10, 7], [7, 10]])
    array([[0., 3.],
           [3., 0.]])
    """
    source = as_square(similarities)
    n = len(source)
    require_matrix(n, n, source.itemsize)
    chunks = list(spans(n, rows_per_chunk(n)))
    largest = max(source[start:stop].max() for start, stop in chunks)
    result = np.empty(source.shape, source.dtype)
    for start, stop in spans(n, rows_per_chunk(n), progress):
        np.subtract(largest, source[start:stop], out=result[start:stop])
    np.fill_diagonal(result, 0)
    return result


def as_floats(values: Any, what: str) -> np.ndarray:
    """A non-empty 2-D float32 or float64 array; the input itself where it is one."""
    if scipy.sparse.issparse(values):
        raise InputError(f"The {what} must be a dense array. Convert with .toarray().")
    try:
        array = np.asarray(values)
        if array.dtype not in (np.float32, np.float64):
            if array.dtype.kind == "c":
                raise TypeError("they are complex")
            require_memory(array.size * 8, f"Converting the {what} to floating point")
            array = array.astype(np.float64)
    except InputError:
        raise
    except (TypeError, ValueError) as error:
        raise InputError(f"The {what} must be a table of real numbers ({error}).") from error
    if array.ndim != 2:
        raise InputError(f"The {what} must have rows and columns, but the shape is {array.shape}.")
    if array.size == 0:
        raise InputError(f"Nothing to work on: the shape of the {what} is {array.shape}.")
    return array


def as_square(distances: Any) -> np.ndarray:
    """A square float matrix, with its values unchecked."""
    matrix = as_floats(distances, "distances")
    if matrix.shape[0] != matrix.shape[1]:
        raise InputError(
            f"Distances must form a square matrix, not {matrix.shape[0]} × {matrix.shape[1]}. "
            "For a rectangular one, use coVAT."
        )
    return matrix


def check_points(points: Any, first_row: int = 0) -> np.ndarray:
    """Finite points as a row-major float64 array; messages count rows from `first_row`."""
    array = as_floats(points, "points")
    if not (array.dtype == np.float64 and array.flags.c_contiguous):
        require_matrix(*array.shape)
        array = np.ascontiguousarray(array, dtype=np.float64)
    for start, stop in spans(len(array), rows_per_chunk(array.shape[1])):
        finite = np.isfinite(array[start:stop])
        if not finite.all():
            row, column = np.argwhere(~finite)[0]
            raise InputError(
                f"Row {first_row + start + row}, column {column} is {array[start + row, column]}. "
                "Impute or remove missing (NaN) and infinite values."
            )
    return array


def check_count(value: Any, what: str, least: int = 1) -> int:
    """`value` as a whole number of at least `least`."""
    if not isinstance(value, int | np.integer) or value < least:
        raise InputError(f"{what} must be a whole number of at least {least}, not {value!r}.")
    return int(value)


def check_choice(value: str, what: str, choices: Sequence[str]) -> None:
    """Refuse a `value` that is not among `choices`."""
    if value not in choices:
        raise InputError(f"{what} must be one of {', '.join(choices)}, not {value!r}.")


def listing(names: Sequence[str], most: int = 5) -> str:
    """Names joined for a message: ``a, b and 3 more``."""
    shown = ", ".join(names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"


def row_major(symmetric: np.ndarray) -> np.ndarray:
    """A symmetric matrix, turned so that its rows are contiguous."""
    return symmetric.T if symmetric.flags.f_contiguous else symmetric


def _refuse_first(
    matrix: np.ndarray, is_bad: Callable[[np.ndarray], np.ndarray], name: Callable[[int], str]
) -> None:
    """Raise an `InputError` that names the first cell for which `is_bad` holds."""
    for start, stop in spans(len(matrix), rows_per_chunk(len(matrix))):
        bad = is_bad(matrix[start:stop])
        if bad.any():
            row, column = divmod(int(bad.argmax()), len(matrix))
            value = matrix[start + row, column]
            if np.isnan(value):
                problem = "missing (NaN). Fill it in, or remove one of the two"
            elif np.isinf(value):
                problem = "infinite. Replace it with a large number, or remove one of the two"
            else:
                problem = f"negative ({value:.3g}). Correct it: distances start at 0"
            raise InputError(
                f"The distance between {name(start + row)} and {name(column)} is {problem}."
            )


def _averaged(matrix: np.ndarray, progress: Progress) -> np.ndarray:
    """The mean of the matrix and its transpose."""
    n = len(matrix)
    require_matrix(n, n, matrix.itemsize)
    result = np.empty((n, n), matrix.dtype)

    def average(start: int, stop: int) -> None:
        result[start:stop] = (matrix[start:stop] + matrix[:, start:stop].T) / 2

    in_chunks(average, n, rows_per_chunk(n), progress)
    return result


@relaxed_kernel
def _summarise(matrix: np.ndarray, start: int, stop: int) -> tuple[float, float, float, float]:
    """Lowest, highest, largest asymmetry and sum, over a band of rows and its mirror image.

    Each statistic is kept for each column of a tile, so that the inner loop vectorises. NaN and
    infinity show in the sum.
    """
    n = len(matrix)
    tile = np.empty((_TILE + 1, _TILE + 16), matrix.dtype)  # padded against cache conflicts
    lanes = np.zeros((3, _TILE), matrix.dtype)
    total = 0.0
    low = lanes[0]
    high = lanes[1]
    asymmetry = lanes[2]
    mirror = tile[_TILE]
    for top in range(start, stop, _TILE):
        height = min(_TILE, stop - top)
        for left in range(top, n, _TILE):
            width = min(_TILE, n - left)
            for j in range(width):
                source = matrix[left + j, top:]
                target = tile[j]
                for i in range(height):
                    target[i] = source[i]
            for i in range(height):
                line = matrix[top + i, left:]
                line_sum = 0.0
                for j in range(width):
                    mirror[j] = tile[j, i]
                for j in range(width):
                    a = line[j]
                    b = mirror[j]
                    small, large = (a, b) if a < b else (b, a)
                    low[j] = small if small < low[j] else low[j]
                    high[j] = large if large > high[j] else high[j]
                    difference = large - small
                    asymmetry[j] = difference if difference > asymmetry[j] else asymmetry[j]
                    line_sum += a + b
                total += line_sum / 2 if left == top else line_sum
    for j in range(1, _TILE):
        low[0] = low[j] if low[j] < low[0] else low[0]
        high[0] = high[j] if high[j] > high[0] else high[0]
        asymmetry[0] = asymmetry[j] if asymmetry[j] > asymmetry[0] else asymmetry[0]
    return low[0], high[0], asymmetry[0], total


@_summarise.fallback
def _summarise_in_numpy(
    matrix: np.ndarray, start: int, stop: int
) -> tuple[float, float, float, float]:
    band = matrix[start:stop]
    mirror = matrix[:, start:stop].T
    with np.errstate(invalid="ignore", over="ignore"):
        return band.min(), band.max(), np.abs(band - mirror).max(), band.sum(dtype=float)
