"""The widgets' message groups, with a member for each cause in `messages`."""

from typing import Any

from Orange.widgets.widget import Msg, OWWidget

from ... import messages


def names_in(catalogue: type) -> list[str]:
    return [m.name for m in vars(catalogue).values() if isinstance(m, messages.Message)]


def _group(base: type, catalogue: type) -> Any:
    """The jobs fill in the texts, because the command line prints them too."""
    return type(catalogue.__name__, (base,), {name: Msg("{}") for name in names_in(catalogue)})


Errors = _group(OWWidget.Error, messages.Errors)


class Warnings(_group(OWWidget.Warning, messages.Warnings)):  # type: ignore[misc]
    foreign_subset = Msg("No row of Data Subset is in the data. Take it from the same table.")


class Informations(OWWidget.Information):
    compiling = Msg("{}")
    applied_backwards = Msg(
        "Apply Domain takes these rows as the ones to change. To apply this result to new rows, "
        "double-click the link and choose Template Data{}."
    )
