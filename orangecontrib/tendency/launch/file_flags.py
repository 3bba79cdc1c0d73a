"""The command's flags that correct how a file is read."""

import argparse
from dataclasses import fields

from ..reading import ReadOptions

FILE_FLAGS = tuple(option.name for option in fields(ReadOptions))


def add_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("if the file is read wrongly")
    for flag, value, meaning in (
        ("sheet", "NAME", "of a workbook"),
        ("header", "ROWS", "the rows with the column names, such as 5 or 5-6; or none"),
        ("rows", "ROWS", "the rows of data, such as 10-203, as a spreadsheet numbers them"),
        ("delimiter", "SIGN", "comma, semicolon, tab, bar, space, or any one character"),
        ("decimal", "MARK", "point or comma"),
        ("encoding", "NAME", "of a text file, such as cp1250"),
    ):
        group.add_argument(f"--{flag}", metavar=value, help=meaning)
    group.add_argument(
        "--all-rows",
        action="store_true",
        default=None,
        help="keep the rows that look like headings, totals or notes",
    )


def options_of(given: argparse.Namespace) -> ReadOptions:
    return ReadOptions.of(**{flag: getattr(given, flag) for flag in FILE_FLAGS})
