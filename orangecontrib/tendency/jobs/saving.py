"""From a widget's finding to the workbook and the report that the command writes."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from Orange.data import Table

from ..algorithms._core.progress import part
from ..columns import Cause, Cells, Choice, Choices, Role, Schema
from ..judging.crossing import Crossed, default_crossing
from ..judging.judgement import default_sampling
from ..judging.profiling import Profiled, profile
from ..judging.solution_tree import levels_of
from ..judging.work import Work
from ..notes import Notes
from ..reading import Opened, ReadOptions
from ..reporting import Command, NewTable, Report, write_files
from ..reporting.command import relative_name
from ..reporting.files import Saved
from ..tables.attachments import FILE, attached
from ..tables.conversion import cells_of_table
from ..tables.group_columns import is_cluster
from ..tables.source import read
from ..tables.unread import opened_of_cells
from ..wording.sizes import with_names
from .new_data import NewData
from .profiles import ProfileClustering
from .spreadsheet import ReadFile
from .tendency import Illustrated


class Origin(NamedTuple):
    """A table's cells as they came. `file` is None unless it is just what Spreadsheet read."""

    name: str
    opened: Opened
    file: ReadFile | None

    @classmethod
    def of(cls, table: Table, cells: Cells) -> "Origin":
        """`cells` are those of the `table`."""
        file = attached(table, FILE)
        if file is not None and _are_same(file.cells, cells):
            return cls(file.path.name, file.opened, file)
        return cls(table.name or "the table", opened_of_cells(cells), None)

    @property
    def path(self) -> Path | None:
        return self.file.path if self.file else None

    @property
    def notes(self) -> Notes:
        return self.opened.notes if self.file else Notes()


def suggested_path(table: Table) -> Path:
    """``customers-clusters.xlsx``, beside the table's file if that is the user's own."""
    file = attached(table, FILE)
    stem = "".join(sign if sign.isalnum() or sign in " -_." else "-" for sign in table.name or "")
    name = f"{stem}-clusters.xlsx" if stem not in ("", "untitled") else "clusters.xlsx"
    is_users = file is not None and not file.path.is_relative_to(Path(__file__).parents[1])
    return file.path.with_name(name) if is_users else Path(name)


def save(work: Work, make: Callable[[Work], Report], target: Path) -> Saved:
    """The workbook to `target`, and the page beside it."""
    report = make(replace(work, progress=part(work.progress, 0, 0.5)))
    page = target.with_suffix(".html")
    return write_files(report, target.parent, target.name, page.name, part(work.progress, 0.5, 1))


def report_of_verdict(work: Work, found: Illustrated) -> Report:
    """For Distances, the clusters are described by any features that the rows have."""
    schema = found.schema or read(found.items.table, trusted=True).schema
    describing = part(work.progress, 0, 0.3)
    profiled = profile(schema, found.labels, found.count, found.empty, True, describing)
    return _with_verdict(work, found, profiled, found.names, default_crossing(profiled))


def report_of_profiles(work: Work, found: ProfileClustering, crossed: Crossed | None) -> Report:
    """With the verdict, if the groups are those of a Cluster Tendency before it."""
    names = found.names[: found.profiled.comparison.clusters]
    if found.verdict is not None and len(names) == found.verdict.count:
        report = _with_verdict(work, found.verdict, found.profiled, names, crossed)
        if report.command and found.choices.columns:
            differences = [*report.command.differences, "Cluster Profiles has its own columns"]
            report = replace(report, command=replace(report.command, differences=differences))
        return report
    cells = found.compared.given
    repeated = [name for name, own in cells.fields.items() if own.ours and name == "Selected"]
    repeated += [found.variable.name] * is_cluster(found.variable)
    kept = {name: own for name, own in cells.fields.items() if name not in repeated}
    origin = Origin.of(found.items.original, replace(cells, fields=kept))
    palette = found.variable.palette
    return Report(
        name=origin.name,
        opened=origin.opened,
        path=origin.path,
        sentence=found.sentence,
        notes=origin.notes + found.notes,
        schema=found.compared,
        profiled=found.profiled,
        cluster_names=names,
        own_colours=[palette[int(value)].name() for value in found.values],
        segments=found.segments,
        crossed=crossed,
    )


def _with_verdict(
    work: Work, found: Illustrated, profiled: Profiled, names: list[str], crossed: Crossed | None
) -> Report:
    schema = found.schema or read(found.items.table, trusted=True).schema
    origin = Origin.of(found.items.original, schema.given)
    if origin.file is not None:  # Orange has the metas last
        in_order = {name: schema[name] for name in (*origin.file.cells.fields, *schema.columns)}
        schema = replace(schema, columns=in_order)
    new = _new_table(found.new_data)
    solving = replace(work, progress=part(work.progress, 0.3, 1))
    return Report(
        name=origin.name,
        opened=origin.opened,
        path=origin.path,
        sentence=with_names(found.judged.sentence, names),
        notes=origin.notes + found.notes,
        schema=schema,
        profiled=profiled,
        cluster_names=names,
        segments=found.segments,
        judged=found.judged,
        levels=levels_of(solving, found.judged, found.settings),
        crossed=crossed,
        new_rows=new,
        command=_command(found, origin, names, crossed, new) if found.schema else None,
    )


def _new_table(new: NewData | None) -> NewTable | None:
    if new is None or new.found is None:
        return None
    origin = Origin.of(new.items.original, cells_of_table(new.items.table))
    return NewTable(origin.name, origin.opened, new.found, origin.path)


def _command(
    found: Illustrated,
    origin: Origin,
    names: list[str],
    crossed: Crossed | None,
    new: NewTable | None,
) -> Command:
    assert found.schema is not None
    settings = found.settings
    choices = _flagged(found.given.choices, found.schema, origin.file is not None)
    partly_kept = any(not isinstance(c.kept, bool) and c.kept for c in choices.columns.values())
    of_parts = any(name not in found.schema.given.fields for name in found.given.choices.columns)
    differences = {
        "the table did not come straight from the Spreadsheet widget": origin.file is None,
        "the new rows came from no file of the Spreadsheet widget": new and not new.path,
        "an earlier widget chose some columns": found.schema.given.upstream,
        "no flag keeps only some suspect values": partly_kept,
        "no flag gives a role to a part of a column": of_parts,
        "the command looks for overlapping groups": not settings.overlapping,
        "the command sets outliers apart": not settings.mark_outliers,
        "the command draws another sample": settings.sampling != default_sampling(0),
        "the workflow keeps the rules of an earlier version": found.as_version_2,
    }
    return Command(
        file=origin.name if origin.file else "FILE",
        read_options=origin.file.options if origin.file else ReadOptions(),
        choices=choices,
        count=settings.count or settings.adopted,
        min_size=settings.min_size,
        distance=found.given.metric,
        names=names,
        compared=crossed.column.name if crossed else "",
        new_file=relative_name(new.path, origin.path) if new and new.path else "",
        differences=[cause for cause, holds in differences.items() if holds],
    )


def _flagged(choices: Choices, schema: Schema, from_file: bool) -> Choices:
    """The choices about the table's own columns; and that a class or a meta only describes."""
    columns: dict[str, Any] = {}
    for column in schema:
        if column.name in choices.columns:
            columns[column.name] = choices.of(column.name)
        elif column.cause is Cause.PLACE and column.role is Role.DESCRIBE and not from_file:
            columns[column.name] = Choice(Role.DESCRIBE)
    return replace(choices, columns=columns)


def _are_same(read_cells: Cells, cells: Cells) -> bool:
    if len(read_cells) != len(cells) or read_cells.fields.keys() != cells.fields.keys():
        return False
    for name, field in read_cells.fields.items():
        other = cells.fields[name]
        first = read_cells.column(name)
        second = cells.column(name)
        if (field.levels, field.place) != (other.levels, other.place):
            return False
        if not np.array_equal(first, second, equal_nan=True):
            return False
    return True
