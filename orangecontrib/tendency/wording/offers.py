"""How to take up an offer where there is no button: by a flag, or by a parameter."""

import shlex

from ..notes import Offer

_MOST_NAMED = 60


def with_flag(offer: Offer) -> str:
    """``… To change that, add --unit customer_id``."""
    first = offer.names[0]
    if offer.action == "divide":
        return f"{offer.text} To get them, add --clusters {first}"
    names = shlex.join(offer.names) if len(offer.names) <= _MOST_NAMED else "COLUMN ..."
    flags = {
        "unit": f"--unit {names}",
        "weight": f"--weight {names}",
        "blank_is_zero": f"--blank-is-zero {names}",
        "ordered": f"--kind {shlex.join(f'{name}=ordered' for name in offer.names)}",
        "levels": f"--kind {shlex.quote(f'{first}=lowest<next<highest')} with those answers",
        "shapes": f"--distance pearson --use {names}",
    }
    return f"{offer.text} To change that, add {flags[offer.action]}"


def with_parameter(offer: Offer) -> str:
    """``… To change that, set unit='customer_id'``."""
    first = offer.names[0]
    names = list(offer.names) if len(offer.names) <= _MOST_NAMED else "[...]"
    parameters = {
        "unit": f"unit={first!r}",
        "weight": f"weight={first!r}",
        "blank_is_zero": f"blank_is_zero={names}",
        "ordered": f"kinds={dict.fromkeys(offer.names, 'ordered')}",
        "levels": f"kinds={{{first!r}: [lowest, next, highest]}} with those answers",
        "shapes": f"distance='pearson', use={names}",
    }
    return f"{offer.text} To change that, set {parameters[offer.action]}"
