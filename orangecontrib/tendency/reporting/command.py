"""The command that gives a result again, from the choices that led to it."""

import os
import shlex
import subprocess
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

from ..columns import Choice, Choices, Role
from ..columns.distances import AUTOMATIC
from ..reading import ReadOptions
from ..reading.options import DELIMITERS
from ..wording.sizes import cluster_names

PROGRAM = ("python", "-m", "orangecontrib.tendency")


@dataclass(frozen=True, kw_only=True)
class Command:
    """What was chosen, as the command's flags have it.

    Attributes
    ----------
    file, new_file : the names of the table, and of the new rows.
    names : of the clusters.
    compared : the column of the cross table.
    differences : what no flag can repeat, each as a phrase.

    Examples
    --------
    >>> chosen = Choices({"Churn": Choice("describe")})
    >>> Command(file="customers.csv", choices=chosen, count=4).text()
    'python -m orangecontrib.tendency customers.csv --out results --describe Churn --clusters 4'
    """

    file: str
    read_options: ReadOptions = ReadOptions()
    choices: Choices = Choices()
    count: int | None = None
    min_size: float | None = None
    distance: str = AUTOMATIC
    names: Sequence[str] = ()
    compared: str = ""
    new_file: str = ""
    differences: Sequence[str] = ()

    def text(self) -> str:
        """Quoted for the terminal of this computer."""
        words = [*PROGRAM, *self.arguments()]
        return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)

    def arguments(self) -> list[str]:
        flags: dict[str, Sequence[object]] = {}
        for name, value in asdict(self.read_options).items():
            flags[name] = [DELIMITERS.get(value, value) if name == "delimiter" else value]
        flags["all_rows"] = []
        flags |= self._about_columns()
        flags |= {
            "clusters": [self.count],
            "min_size": [self.min_size],
            "distance": [self.distance] * (self.distance != AUTOMATIC),
            "names": () if list(self.names) == cluster_names(len(self.names)) else self.names,
            "compare": [self.compared],
            "apply": [self.new_file],
        }
        words = ["./" * self.file.startswith("-") + self.file, "--out", "results"]
        for name, values in flags.items():
            words += _flag(name, [str(value) for value in values if value])
        return words + ["--all-rows"] * self.read_options.all_rows

    def _about_columns(self) -> dict[str, list[str]]:
        use = "use" if self.choices.only_chosen else "also_use"
        flags: dict[str, list[str]] = {flag: [] for flag in (use, *Role, "kind")}
        for name, choice in self.choices.columns.items():
            own = {
                use if choice.role == Role.USE else str(choice.role): choice.role and name,
                f"{choice.role}_type": choice.variant,
                "kind": choice.kind and f"{name}={_kind(choice)}",
                "keep": choice.kept and name,
                "blank_is_zero": choice.blank_is_zero and name,
                "as_typed": choice.as_typed and name,
            }
            for flag, value in own.items():
                flags.setdefault(flag, []).extend([str(value)] * bool(value))
        return flags


def relative_name(path: Path, table: Path | None) -> str:
    """Of another file, for a terminal in the folder of the `table`."""
    is_beside = table is not None and path.resolve().parent == table.resolve().parent
    return path.name if is_beside else str(path.resolve())


def _kind(choice: Choice) -> str:
    if choice.levels:
        return "<".join(choice.levels)
    return choice.kind + f":{choice.period:g}" * bool(choice.period)


def _flag(name: str, values: list[str]) -> list[str]:
    """A value that starts with "-" would be taken for a flag, unless "=" joins it to its own."""
    flag = f"--{name.replace('_', '-')}"
    if any(value.startswith("-") for value in values):
        return [f"{flag}={value}" for value in values]
    return [flag, *values] * bool(values)
