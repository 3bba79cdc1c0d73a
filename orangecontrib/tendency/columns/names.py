"""What a column's name suggests."""

import math
import re
from collections.abc import Sequence
from functools import lru_cache

MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")

#: As the first or the last word of a name, these mark a key.
KEY_WORDS = {"id", "uid", "key", "zip", "zipcode", "postcode", "phone", "serial", "sku", "isbn"}
#: As the last word, these may: "room number" is a key, and "number of rooms" is not.
KEY_ENDINGS = {"no", "nr", "number", "code", "ref", "index", "row", "#"}
_KEY_NAMES = {"invoice", "tel", "telephone", "mobile", "fax", "account", "postal", "version"}


@lru_cache(2**17)  # each column's are asked for many times
def words_of(name: str) -> tuple[str, ...]:
    """``customerID`` and ``Customer_id`` both give customer, id."""
    return tuple(re.findall(r"[^\W\d_]+|#", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower()))


def named_like_a_key(name: str) -> bool:
    """Whether a column's name alone suggests that its numbers are assigned, not measured."""
    words = words_of(name)
    last = set(words[-1:])
    return bool(KEY_WORDS & {*words[:1], *last} or (_KEY_NAMES | KEY_ENDINGS) & last)


def place_among(text: str, names: Sequence[str]) -> float:
    """``Sept.`` is 8 among the `MONTHS`. NaN for a text that is none of the `names`."""
    own = text.strip().rstrip(".").casefold()
    for place, name in enumerate(map(str.casefold, names)):
        if own == name or (len(own) >= 3 and name.startswith(own)):
            return place
    return math.nan
