"""From a table and the user's choices to its schema."""

from ..algorithms._core.progress import Progress, part, report
from ..messages import Warnings
from ..notes import Notes, fact, plural, quoted
from .cases import with_cases
from .cells import Cells
from .choices import VARIANTS, Choice, Choices, Role
from .cleaning import clean
from .guessing import Guesser
from .names import named_like_a_key
from .offers import with_offers
from .parts import with_parts
from .schema import Cause, Column, Schema
from .shared_levels import with_shared_orders
from .text_cells import Mended

_SETTLED = (Cause.USER, Cause.UPSTREAM, Cause.OURS, Cause.PLACE)


def fit_schema(
    given: Cells, choices: Choices, mending: bool = True, progress: Progress = None
) -> Schema:
    """The schema that every method starts from. A method may then leave out further columns.

    Parameters
    ----------
    given : the table.
    choices : what the user decided. It comes before `given.upstream`, and both before any guess.
    mending : False leaves numbers that came as text as they are, with a warning.
    progress : called with the share done; cancels by returning True.

    Examples
    --------
    >>> import pandas as pd
    >>> from orangecontrib.tendency.columns import cells_of_frame
    >>> frame = pd.DataFrame({"id": range(20), "town": ["Bled", "Kranj", "Ptuj", "Celje"] * 5})
    >>> schema = fit_schema(cells_of_frame(frame), Choices())
    >>> [(column.kind.name, str(column.role)) for column in schema]
    [('identifier', 'ignore'), ('category', 'use')]
    """
    chosen = _chosen(given, choices)
    found = clean(given, chosen, choices.as_version_2 or not mending, part(progress, 0, 0.3))
    guesser = Guesser(given, found if mending else Mended(), choices, mending)
    chosen = with_shared_orders(guesser.cells, chosen)
    columns: dict[str, Column] = {}
    for number, name in enumerate(given.fields):
        report(progress, 0.3 + 0.7 * number / len(given.fields))
        columns[name] = guesser.column(name, chosen[name])

    # What is doubtful about a column's cells matters no more once the user has settled it.
    wanted = [c for c in columns.values() if c.cause not in _SETTLED and not c.overruled]
    doubts = [found.errors[column.name] for column in wanted if column.name in found.errors]
    if mending:
        notes = _reading_notes(found, wanted)
    elif doubts:
        notes = Warnings.misread_file(doubts[0])
    else:
        notes = Warnings.numbers_as_text(quoted(found.numbers, 5), when=found.numbers)
    errors = (*guesser.errors, *(doubts if mending else ()))
    cells = guesser.cells.with_columns(guesser.converted)
    schema = Schema(columns, cells, given, notes, errors, choices.as_version_2)
    if choices.as_version_2 or not len(given):
        return schema
    schema = with_offers(with_parts(schema, choices), guesser.batteries)
    return with_cases(schema, choices)


def _chosen(given: Cells, choices: Choices) -> dict[str, Choice]:
    """For every column. A weight or a unit that is set here replaces an earlier widget's."""
    chosen = {name: choices.of(name) for name in given.fields}
    taken = {choice.role for choice in chosen.values()} & VARIANTS.keys()
    for name, earlier in () if choices.as_version_2 else given.upstream.items():
        if name in chosen and earlier.role not in taken:
            chosen[name] = chosen[name].over(earlier)
    return chosen


def _reading_notes(mended: Mended, wanted: list[Column]) -> Notes:
    doubted = [c.name for c in wanted if c.name in mended.warnings and not _is_named_key(c)]
    notes = sum((mended.warnings[name] for name in doubted), Notes())
    ticks = plural(len(mended.ticks), "column")
    notes += fact(f"blank taken as “not ticked” in {ticks}", mended.ticks)
    matter = {column.name for column in wanted if column.role is not Role.IGNORE}
    for heading, names in (
        ("read as numbers", mended.numbers),
        ("spellings merged", mended.respelled),
        ("blanks taken as 0", mended.zeroed),
    ):
        named = [name for name in names if name in matter]
        notes += fact(f"{heading}: {quoted(named)}", named)
    return notes + Notes(offers=tuple(o for o in mended.offers if matter & set(o.names)))


def _is_named_key(column: Column) -> bool:
    return column.kind.name == "identifier" and named_like_a_key(column.name)
