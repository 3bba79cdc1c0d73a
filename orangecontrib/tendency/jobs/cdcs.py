"""The CDCS widget's work on the worker thread."""

from dataclasses import dataclass

import numpy as np
from Orange.data import Table

from ..algorithms._cdcs import measures
from ..algorithms._cdcs.cdcs import visiting_order
from ..algorithms._cdcs.hierarchy import CategoricalClusters, Hierarchy
from ..algorithms._cdcs.lines import Groups, lay_out
from ..algorithms._cdcs.s_clusters import seek
from ..algorithms._core.progress import Progress, report
from ..tables.categories import Categories, categorise, profiles
from ..tables.notes import Notes, fact, plural, warning
from ..tables.outputs import cluster_names
from ..views.canvas import cluster_colours
from ..views.lines import Bundle
from ..views.merge_curve import Curve
from .work import Work

PANELS = {
    "busiest": "Most s-clusters",
    "loosest": "Least alike inside",
    "closest": "Two most alike",
    "all": "All clusters",
    "chosen": "Selected clusters",
}

_CURVE_COUNTS = 60
_MOST_SEGMENTS = 6000  # drawn in one panel


@dataclass(frozen=True)
class Recipe:
    """The widget's settings, grouped by the first stage they affect."""

    reading: tuple[bool, bool, bool]  # bin numeric columns, keep missing, trust the columns
    seeking: tuple[float, int, bool]  # p, e, shuffle
    merge: str
    count: int | None
    threshold: tuple[float, int] | None
    stability: bool


@dataclass(frozen=True, eq=False)
class Clustered:
    names: Categories
    clusters: CategoricalClusters
    groups: Groups
    picks: dict[str, list[int]]  # the clusters that each kind of panel shows
    curve: Curve
    profiles: list[str]
    notes: Notes

    def bundle(self, kind: str, chosen: list[int], smallest: int) -> Bundle:
        """The lines of one panel, without s-clusters below `smallest` rows."""
        hierarchy, count = self.clusters.hierarchy, self.clusters.count
        found, shown = hierarchy.found, self.picks.get(kind, chosen)
        members = self.groups.members(shown)
        drawn = members[found.sizes[members] >= smallest][
            : max(20, _MOST_SEGMENTS // max(1, len(self.names.columns)))
        ]
        lines = lay_out(found.counts, found.sizes, hierarchy.coding.edges, drawn)
        names, colours, owners = (
            cluster_names(count),
            cluster_colours(count),
            self.groups.owners[drawn],
        )
        title = PANELS[kind] + (
            f": {', '.join(names[c] for c in shown)}" if kind != "all" and shown else ""
        )
        hidden = f"{len(drawn):,} of " * (len(drawn) < len(members))
        agree = f"; agree on {lines.trunk} of {len(lines.columns)} columns" * (len(drawn) > 1)
        subtitle = (
            f"{hidden}{plural(len(members), 's-cluster')}{agree}"
            if shown
            else "Select clusters under Profiles."
        )
        return Bundle(
            title,
            subtitle,
            lines,
            [names[c] for c in owners],
            [colours[c] for c in owners],
            found.sizes[drawn],
            self.names.columns,
            self.names.values,
            count,
        )


def cluster(work: Work, table: Table, recipe: Recipe) -> Clustered:
    """Run whichever stages of CDCS are stale. A new count needs only the last."""
    names = work.stage(
        "codes", recipe.reading, lambda p: categorise(table, *recipe.reading, p), 0, 0.1
    )
    cells, coding, (share, exceptions, shuffle) = names.cells, names.coding, recipe.seeking
    order = visiting_order(len(cells), shuffle, 0)
    found = work.stage(
        "seek",
        (names, recipe.seeking),
        lambda p: seek(cells, coding, share, exceptions, order, 0, p),
        0.1,
        0.4,
    )
    tree = work.stage(
        "tree",
        (found, recipe.merge),
        lambda p: Hierarchy.build(cells, coding, found, recipe.merge, p),
        0.4,
        0.6,
    )
    alike = work.stage(
        "alike",
        found,
        lambda p: measures.log_similarities(found.counts, found.sizes, coding.edges, p),
        0.6,
        0.7,
    )
    asked = tree.count_at(*recipe.threshold) if recipe.threshold else recipe.count
    count = asked or work.stage("count", tree, tree.automatic_count, 0.7, 0.85)
    clusters = work.stage("cut", (tree, count), lambda p: tree.cut(count, p), 0.85, 0.9)
    most = min(len(found), 1000, _CURVE_COUNTS * (1 + (count - 1) // _CURVE_COUNTS))
    curve = work.stage("curve", (tree, most), lambda p: _curve(tree, most, p), 0.9, 0.95)

    notes = (
        names.notes
        + fact(f"{plural(len(found), 's-cluster')} in step 1")
        + _quality(clusters, table)
    )
    if recipe.stability:
        again = work.stage(
            "reversed",
            found,
            lambda p: seek(cells, coding, share, exceptions, order[::-1], 0, p),
            0.95,
            1,
        )
        notes += fact(f"order stability (NZP) {measures.nzp(found.labels, again.labels):.3f}")
    notes += warning(
        f"Step 1 hardly compresses this table, so it stopped at {len(found):,} s-clusters to bound "
        "the memory, and the remaining rows joined the nearest.",
        found.capped,
    )
    notes += warning(
        f"The rows form only {plural(clusters.count, 'cluster')}, not {count}. "
        "For more, make step 1 stricter under Method.",
        clusters.count < (recipe.count or 0) and not recipe.threshold,
    )
    groups = Groups(clusters, alike)
    picks = {
        "busiest": groups.busiest(),
        "loosest": groups.loosest(),
        "closest": groups.closest(),
        "all": list(range(clusters.count)),
    }
    return Clustered(names, clusters, groups, picks, curve, profiles(clusters, names), notes)


def _quality(clusters: CategoricalClusters, table: Table) -> Notes:
    notes = fact(
        f"alike within {clusters.intra:.2f}, between {clusters.inter:.2f}", clusters.count > 1
    )
    if table.domain.has_discrete_class:
        classes = table.get_column(table.domain.class_var)
        if (known := ~np.isnan(classes)).any():
            purity = measures.purity(clusters.labels[known], classes[known])
            notes += fact(f"purity {purity:.0%} against '{table.domain.class_var.name}'")
    return notes


def _curve(hierarchy: Hierarchy, most: int, progress: Progress) -> Curve:
    scores, edges = np.full((most, 2), np.nan), hierarchy.coding.edges
    for count in range(1, min(most, 2 * _CURVE_COUNTS) + 1):
        tallies = hierarchy.tallies(count)
        scores[count - 1] = measures.intra(*tallies, edges), measures.inter(*tallies, edges)
        report(progress, count / most)
    levels, entropy = hierarchy.tree.levels[:most], hierarchy.merge == "entropy"
    if entropy:
        levels = np.maximum(levels, 1e-6) if len(levels) else np.ones(1)
        ends, name = (levels[0] * 1.5, levels[-1] / 1.5), "Information lost per row"
    else:
        levels = levels if len(levels) else np.ones(1)
        ends, name = (levels[0] - 0.03, levels[-1] + 0.03), "Similarity needed"
    return Curve(
        np.r_[ends[0], levels, ends[1]][: most + 1], scores[:, 0], scores[:, 1], name, entropy
    )
