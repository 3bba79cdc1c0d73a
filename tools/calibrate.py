"""Derives the verdict's constants from simulation: ``python -m tools.calibrate limits | scan``.

``limits`` prints what each statistic reaches by chance, beside the constant that it is held to.
``scan NAME…`` scores generated cases with half and with double each constant.
"""

import argparse
import sys
from collections.abc import Callable
from multiprocessing import Pool
from typing import Any

import numpy as np

from orangecontrib.tendency.algorithms._verdict import constants
from orangecontrib.tendency.algorithms._verdict.cloud import principal_axes
from orangecontrib.tendency.algorithms._verdict.held_out import held_out_evidence
from orangecontrib.tendency.algorithms._verdict.null_model import tightness
from orangecontrib.tendency.algorithms._verdict.rows import rows_of_table
from orangecontrib.tendency.algorithms._verdict.separation import by_gaps, separate
from orangecontrib.tendency.columns import Choices, cells_of_frame, fit_schema
from orangecontrib.tendency.columns.automatic import prepare
from tests.benchmarks import families, spreadsheets, stages
from tests.benchmarks.measuring import row

_FIGURES = (spreadsheets.sheet, spreadsheets.arc, spreadsheets.even)  # other checks are for these
_CLOUDS = [family for family in spreadsheets.NOTHING if family not in _FIGURES]
_QUANTILES = (0.5, 0.9, 0.95, 0.99)


def _statistics(family: Callable[..., Any], seed: int) -> list[float]:
    frame = family(np.random.default_rng([seed, *family.__name__.encode()]), (100, 300)[seed % 2])
    rows = rows_of_table(prepare(fit_schema(cells_of_frame(frame), Choices())).space, None)
    if rows.table is None or rows.table.columns.structureless:
        return [np.nan] * 3
    evidence = separate(rows.cloud, by_gaps(rows.cloud, None), None).evidence
    tight = np.nan
    if rows.table.columns.discrete.all():
        tight = tightness(rows.table.values[rows.judged], rows.table.columns)
    return [evidence, tight, rows.cloud.local_density[1]]


def _in_a_box(seed: int) -> float:
    """The evidence of the test on held-out rows, in the flattest single population."""
    shape = (12, 30, 60, 200, 600)[seed % 5], (2, 4, 8, 16)[seed % 4]
    points = np.random.default_rng(seed).random(shape)
    points -= points.mean(axis=0)
    return held_out_evidence(points @ principal_axes(points))


def limits(repeats: int) -> None:
    with Pool() as pool:
        clouds, figures = (
            np.array(pool.starmap(_statistics, [(f, s) for f in kinds for s in range(repeats)]))
            for kinds in (_CLOUDS, _FIGURES)
        )
        boxes = np.array(pool.map(_in_a_box, range(30 * repeats)))
    row(f"{len(clouds)} clouds", "constant", "beyond it", *(f"{q:.0%}" for q in _QUANTILES))
    for name, values in (
        ("HELD_OUT_NEEDED, boxes", boxes),
        ("HELD_OUT_WEAK, boxes", boxes),
        ("EVIDENCE_NEEDED", clouds[:, 0]),
        ("DECISIVE_EVIDENCE", clouds[:, 0]),
        ("TIGHTNESS_NEEDED", clouds[:, 1]),
        ("EVEN_SPREAD", clouds[:, 2]),
        ("EVEN_SPREAD, figures", figures[:, 2]),
        ("DECISIVE_EVEN_EVIDENCE, figures", figures[:, 0]),
    ):
        limit, values = float(getattr(constants, name.split(",")[0])), values[~np.isnan(values)]
        row(name[:23], limit, float(np.mean(values > limit)), *np.quantile(values, _QUANTILES))


def _score(name: str, factor: float, family: Callable[..., Any], seed: int) -> float:
    value = getattr(constants, name)
    scaled = tuple(factor * v for v in value) if isinstance(value, tuple) else factor * value
    users = {
        f"{module.rpartition('.')[2]}.{name}": scaled
        for module in sys.modules
        if module.startswith(f"{constants.__package__}.") and hasattr(sys.modules[module], name)
    }
    with stages.replaced(users):
        return stages.score(family, seed)


def scan(names: list[str], repeats: int) -> None:
    suites = families.CLUSTERED, spreadsheets.PLANTED, spreadsheets.NOTHING
    row("score", "factor", "figures", "planted", "nothing")
    with Pool() as pool:
        for name in names:
            for factor in (0.5, 1, 2):
                jobs = [
                    [(name, factor, f, s) for f in suite for s in range(repeats)]
                    for suite in suites
                ]
                row(name, factor, *(float(np.mean(pool.starmap(_score, each))) for each in jobs))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("action", choices=["limits", "scan"])
    parser.add_argument("names", nargs="*", help="constants to scan")
    parser.add_argument("--repeats", type=int, help="cases of each family")
    options = parser.parse_args()
    if options.action == "limits":
        limits(options.repeats or 20)
    else:
        scan(options.names, options.repeats or 4)


if __name__ == "__main__":
    main()
