"""What the algorithms raise and warn with. Every message names the cause and the remedy."""


class InputError(ValueError):
    """The input cannot be used.

    Examples
    --------
    >>> from orangecontrib.tendency.algorithms import vat
    >>> try:
    ...     vat([[0, 1, 2], [1, 0, 3]])
    ... except InputError as error:
    ...     print(error)
    Distances must form a square matrix, not 2 × 3. For a rectangular one, use coVAT.
    """


class SimilarityError(InputError):
    """The matrix holds similarities where distances are needed.

    Examples
    --------
    >>> from orangecontrib.tendency.algorithms import similarities_to_distances, vat
    >>> matrix = [[10, 7], [7, 10]]
    >>> try:
    ...     image = vat(matrix)
    ... except SimilarityError:
    ...     image = vat(similarities_to_distances(matrix))
    >>> image.joins
    array([0., 3.])
    """


class TooLargeError(InputError):
    """The work would not fit in memory, or passes a stated size limit.

    Examples
    --------
    >>> import numpy as np
    >>> from orangecontrib.tendency.algorithms import ivat_from_points, visual_clustering
    >>> image = ivat_from_points(np.arange(60_000)[:, None])
    >>> try:
    ...     visual_clustering(image, 2)
    ... except TooLargeError as error:
    ...     print(error)
    Visual clustering takes up to 50,000 rows, not 60,000. Work on a sample of the rows instead.
    """


class InputWarning(UserWarning):
    """The input was usable, but was mended or looks suspect.

    Examples
    --------
    >>> import warnings
    >>> from orangecontrib.tendency.algorithms import vat
    >>> with warnings.catch_warnings(action="ignore", category=InputWarning):
    ...     vat([[0, 1], [3, 0]]).joins  # the two directions are averaged
    array([0., 2.])
    """
