"""What travels with a table from one of our widgets to the next, and is never saved with it."""

from typing import Any

from Orange.data import Table

#: Keys in a table's `attributes`.
FILE = "Read by Spreadsheet"
VERDICT = "Judged by Cluster Tendency"


class _Attachment:
    """Orange copies attributes at every step, shows them as text, and pickles them with data."""

    def __init__(self, value: Any) -> None:
        self.value = value

    def __deepcopy__(self, _memo: Any) -> "_Attachment":
        return self

    def __reduce__(self) -> tuple[type, tuple[str]]:
        return str, (str(self),)

    def __repr__(self) -> str:
        return "yes"


def attach(table: Table, key: str, value: Any) -> Table:
    """`table` must be our own copy."""
    table.attributes = {**table.attributes, key: _Attachment(value)}
    return table


def attached(table: Table, key: str) -> Any:
    """None if there is nothing. Other widgets may have changed the rows and columns since."""
    found = table.attributes.get(key)
    return found.value if isinstance(found, _Attachment) else None
