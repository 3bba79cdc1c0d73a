"""Every clustering widget's sentence, on generated tables with nothing to find and with groups."""

import argparse
import re
from collections import defaultdict

import numpy as np
from sklearn.metrics import adjusted_rand_score

from ..widgets.catalogue import CLUSTERING
from ..widgets.driving import Stage
from .measuring import judge, row
from .spreadsheets import NOTHING, PLANTED, as_table, cases


def findings(table):
    """For each widget that takes this table: its name, sentence, count and labels."""
    with Stage() as stage:
        for kind in CLUSTERING:
            widget = stage(kind, {"Data": table}).widget
            if (found := widget.outcome) is not None:
                yield kind.name, widget.finding, found.count, found.labels


def nothing_to_find(repeats, seed, verbose):
    false = defaultdict(list)
    for family, frame in cases(NOTHING, repeats, seed):
        for name, sentence, *_ in findings(as_table(frame)):
            false[name].append(not sentence.startswith("No"))
            if verbose and false[name][-1]:
                print(f"  {family}, {len(frame)} rows, {name}: {sentence}")
    for name, marks in false.items():
        judge(f"{name}: false sentences of {len(marks)}", np.mean(marks), most=0.04)


def planted(repeats, seed, verbose):
    """A sentence tells the count if it leads with it, or names it as that of Cluster Tendency."""
    scores = defaultdict(list)
    for family, (frame, groups) in cases(PLANTED, repeats, seed):
        truth = len(set(groups))
        for name, sentence, count, labels in findings(as_table(frame)):
            other = re.search(r"(?:Tendency finds|supports only) (\d+)", sentence)
            own = count == truth and not sentence.startswith("No")
            told = own or bool(other and int(other[1]) == truth)
            unqualified = not (own or other or sentence.startswith("No"))
            scores[name].append([own, told, unqualified, adjusted_rand_score(groups, labels)])
            if verbose and not own:
                print(f"  {family}, {len(frame)} rows, {truth} groups, {name}: {sentence}")
    row("", "tables", "own count", "told", "plain wrong", "ARI")
    for name, marks in scores.items():
        row(name, len(marks), *np.mean(marks, axis=0))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=8, help="tables of each kind")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--verbose", action="store_true", help="print the wrong sentences")
    options = parser.parse_args()
    for measure in (planted, nothing_to_find):
        measure(options.repeats, options.seed, options.verbose)
