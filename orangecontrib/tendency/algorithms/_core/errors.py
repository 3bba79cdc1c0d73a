"""What the algorithms raise and warn with. Every message names the cause and the remedy."""


class InputError(ValueError):
    """The input cannot be used."""


class SimilarityError(InputError):
    """The matrix holds similarities where distances are needed."""


class TooLargeError(InputError):
    """The work would not fit in memory, or passes a stated size limit."""


class InputWarning(UserWarning):
    """The input was usable, but was mended or looks suspect."""
