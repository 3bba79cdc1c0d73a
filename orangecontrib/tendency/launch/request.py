"""A table, with what the command's flags ask for, as settings of the Cluster Tendency widget."""

import argparse
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ..algorithms._core.progress import Progress, part
from ..columns import Cells, Choices, cells_of_frame
from ..columns.arguments import ARGUMENTS, choices_of
from ..columns.choices import VARIANTS, Role
from ..columns.distances import AUTOMATIC, DISTANCES
from ..columns.kinds.registry import KINDS
from ..messages import OptionError, check_name
from ..reading import Opened, ReadOptions, open_table
from ..reporting.command import Command, relative_name
from ..wording.sizes import OUTLIER_NAME
from . import file_flags

#: Those that mean nothing for a workflow.
TABLE_FLAGS = (
    *("clusters", "min_size", "kind", "distance", "also_use", "names", "compare", "apply"),
    *(name for name in ARGUMENTS if name != "kinds"),
)


@dataclass(frozen=True, eq=False)
class Request:
    path: Path
    read_options: ReadOptions
    opened: Opened
    cells: Cells
    choices: Choices
    count: int | None
    distance: str
    min_size: float | None = None
    names: tuple[str, ...] = ()
    compared: str = ""
    new_path: Path | None = None

    @classmethod
    def of(cls, options: argparse.Namespace, progress: Progress = None) -> "Request":
        """Read the file. A flag that does not fit it raises `OptionError`."""
        opened = open_table(options.file, file_flags.options_of(options), part(progress, 0, 0.8))
        opened = opened.with_cells_on_disk()
        return cls.of_table(options, opened, cells_of_frame(opened.frame, part(progress, 0.8, 1)))

    @classmethod
    def of_table(cls, options: argparse.Namespace, opened: Opened, cells: Cells) -> "Request":
        distance = options.distance or AUTOMATIC
        check_name(distance, DISTANCES, "distance")
        if options.clusters is not None and options.clusters < 1:
            raise OptionError(f"--clusters must be 1 or more, not {options.clusters}.")
        min_size = None if options.min_size is None else _rows_or_share(options.min_size)
        kinds = dict(map(_column_and_kind, options.kind or ()))
        names = _checked_names(options.names or ())
        if options.apply is not None and not options.apply.is_file():
            raise OptionError(
                f"There is no file {options.apply}. Give --apply a table of new rows."
            )
        named = {name: getattr(options, name) for name in ARGUMENTS if name != "kinds"}
        named = {name: True if value == [] else value for name, value in named.items()}
        if options.also_use:
            named["use"] = [*(options.use or ()), *options.also_use]
        choices = choices_of(cells.fields, kinds=kinds, **named)
        return cls(
            path=options.file,
            read_options=file_flags.options_of(options),
            opened=opened,
            cells=cells,
            choices=replace(choices, only_chosen=options.use is not None),
            count=options.clusters,
            distance=distance,
            min_size=min_size,
            names=names,
            compared=options.compare or "",
            new_path=options.apply,
        )

    @property
    def paths(self) -> list[Path]:
        """The files that are read."""
        return [self.path, *filter(None, [self.new_path])]

    def command(self) -> Command:
        """For a terminal in the folder of the table."""
        return Command(
            file=self.path.resolve().name,
            read_options=self.read_options,
            choices=self.choices,
            count=self.count,
            min_size=self.min_size,
            distance=self.distance,
            names=self.names,
            compared=self.compared,
            new_file=relative_name(self.new_path, self.path) if self.new_path else "",
        )

    def settings(self) -> dict[str, Any]:
        return {
            "cluster_count": self.count,
            "min_size": self.min_size,
            "metric_name": self.distance,
            "column_choices": {name: own.literal() for name, own in self.choices.columns.items()},
            "only_chosen_columns": self.choices.only_chosen,
        }


def add_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("for a table")
    group.add_argument("--clusters", type=int, metavar="N", help="give exactly this many")
    group.add_argument(
        "--min-size", metavar="N", help="the smallest cluster: rows, or a share such as 10%% or 0.1"
    )
    for flag, meaning in (
        ("use", "form the clusters from these alone; the other columns then describe them"),
        ("also-use", "form the clusters from these too, beside the columns that are guessed"),
        ("describe", "form nothing from these, and compare the clusters on them"),
        ("ignore", "only carry these to the output"),
        ("keep", "their extreme cells, and values such as -999, are real"),
    ):
        group.add_argument(f"--{flag}", nargs="+", action="extend", metavar="COLUMN", help=meaning)
    group.add_argument(
        "--kind",
        nargs="+",
        action="extend",
        metavar="COLUMN=KIND",
        help=f"overrule a guess with one of: {', '.join(sorted(KINDS))}; "
        "or give an order, as in 'Q1=low<mid<high', or a period, as in Hour=cyclic:24",
    )
    for flag, meaning in (
        ("blank-is-zero", "a blank means 0 in these, or in all columns if none is named"),
        ("as-typed", "merge no spellings, read no '<0.5' as a number and no blank as 0"),
    ):
        group.add_argument(f"--{flag}", nargs="*", action="extend", metavar="COLUMN", help=meaning)
    for role, meaning in (
        (Role.WEIGHT, "says how many cases a row stands for"),
        (Role.UNIT, "rows that share its value, such as one customer's, are one case"),
    ):
        group.add_argument(f"--{role}", metavar="COLUMN", help=meaning)
        types = f"if the guess is wrong, one of: {', '.join(VARIANTS[role])}"
        group.add_argument(f"--{role}-type", metavar="TYPE", help=types)
    group.add_argument("--distance", metavar="NAME", help=f"one of: {', '.join(DISTANCES)}")
    group.add_argument(
        "--names", nargs="+", action="extend", metavar="NAME", help="what to call C1, C2 and so on"
    )
    group.add_argument(
        "--compare", metavar="COLUMN", help="a category, or other clusters, for a cross table"
    )
    group.add_argument(
        "--apply", type=Path, metavar="NEW_FILE", help="give its rows these clusters too"
    )
    file_flags.add_flags(parser)


def _checked_names(names: Sequence[str]) -> tuple[str, ...]:
    own = tuple(" ".join(name.split()) for name in names)
    if len({*own, "", OUTLIER_NAME}) < len(own) + 2:
        raise OptionError(f"--names takes different names, and none is empty or {OUTLIER_NAME!r}.")
    return own


def _rows_or_share(argument: str) -> float:
    in_percent = argument.strip().endswith("%")
    try:
        size = float(argument.strip().removesuffix("%")) / (100 if in_percent else 1)
    except ValueError:
        size = 0
    if 0 < size < 1:
        return size
    if size >= 1 and size.is_integer() and not in_percent:
        return int(size)
    raise OptionError(
        f"--min-size takes rows, such as 30, or a share, such as 10% or 0.1, not {argument!r}."
    )


def _column_and_kind(argument: str) -> tuple[str, str]:
    """A name may hold "=", and so may the answers of an order."""
    column, sign, kind = argument.rpartition("=")
    if "<" in argument and kind.partition(":")[0] not in KINDS:
        column, sign, kind = argument.partition("=")
    if not sign:
        raise OptionError(f"--kind takes COLUMN=KIND, such as Region=category, not {argument!r}.")
    return column, kind
