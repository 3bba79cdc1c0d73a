"""The job of CDCS: code the columns, gather s-clusters, merge them and cut the tree."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from Orange.data import Table

from ..algorithms._cdcs import measures
from ..algorithms._cdcs.cluster_count import SuggestedCounts
from ..algorithms._cdcs.hierarchy import CategoricalClusters, Hierarchy
from ..algorithms._cdcs.lines import Bundle, Groups, Lines, lay_out
from ..algorithms._cdcs.merge_curve import Curve, merge_curve
from ..algorithms._cdcs.s_clusters import Visits, exceptions_in_force, seek, visiting_order
from ..algorithms._core.progress import Progress, part
from ..columns import Cause, Column, Role, Schema
from ..columns.automatic.blank_cells import fitted_rows
from ..columns.cells import dense
from ..columns.codes import Categories, categorise
from ..columns.constants import FITTED_ROWS
from ..columns.distances import AUTOMATIC, check_usable
from ..judging.profiling import describe
from ..judging.work import Work
from ..messages import Errors, Warnings
from ..notes import Notes, fact, plural
from ..reading.plain_cells import unique_names
from ..tables import outputs
from ..tables.cluster_column import ClusterTransform
from ..tables.source import Input, Source
from ..wording.columns import empty_notes, left_out, suspect_notes, table_notes
from ..wording.sizes import describe_clusters, size_with_share
from .clustering import Clustering
from .inputs import Given, fingerprint
from .numbering import renumbered, shared_numbers
from .verdict_check import TESTING, VerdictCheck, check_verdict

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
class Settings:
    """`share` and `exceptions` are the paper's p and e. Its `threshold` replaces the `count`.

    Without either, an `adopted` count holds as long as it is a suggested one. For `plain`, see
    `choose_count`. `prepared` recognises identifiers, dates, indicators and codes for "missing".
    """

    prepared: bool = True
    bin_numeric: bool = True
    keep_missing: bool = True
    share: float = 0.9
    exceptions: int = 1
    order: str = "content"
    merge: str = "entropy"
    count: int | None = None
    threshold: tuple[float, int] | None = None
    adopted: int | None = None
    plain: bool = False
    stability: bool = False
    own_numbers: bool = False  # as in format versions 1 and 2, whatever the verdict's are

    @property
    def automatic(self) -> bool:
        return self.count is None and self.threshold is None


@dataclass(frozen=True, eq=False, kw_only=True)
class CdcsClustering(Clustering):
    categories: Categories
    clusters: CategoricalClusters
    groups: Groups
    picks: dict[str, list[int]]  # the clusters that each kind of panel shows
    curve: Curve
    profiles: list[str]
    suggested: SuggestedCounts | None  # unless the count was set
    key: int  # of its clusters, however they are numbered

    @property
    def labeller(self) -> ClusterTransform:
        return ClusterTransform(self.categories.coder, self.clusters.predict, False)

    @property
    def schema(self) -> Schema:
        return self.categories.schema

    @property
    def empty(self) -> np.ndarray | None:
        return self.categories.empty

    def threshold_in_force(self, e: int, most: int) -> tuple[int, int] | None:
        """A p′ in percent and an e′, near `e`, that give this count; None if there are none."""
        shares = [percent / 100 for percent in range(101)]
        for each in sorted(range(most + 1), key=lambda other: abs(other - e)):
            count_at = partial(self.clusters.hierarchy.count_at, e=each)  # grows with p′
            first = bisect_left(shares, self.count, key=count_at)
            if (stop := bisect_right(shares, self.count, key=count_at)) > first:
                return (first + stop) // 2, each
        return None

    def profile_rows(self) -> list[tuple[str, str, str]]:
        """Each cluster's name, size and profile."""
        sizes = [size_with_share(size, self.total) for size in self.sizes]
        return list(zip(self.names, sizes, self.profiles, strict=True))

    def profile_table(self) -> Table:
        """A row for each cluster: its size, its commonest value in each column, and its profile."""
        coded = self.categories
        edges = coded.coding.edges
        commonest = [
            outputs.category(
                name,
                unique_names(coded.values[start:stop]),
                self.clusters.counts[start:stop].argmax(axis=0),
            )
            for name, start, stop in zip(coded.columns, edges[:-1], edges[1:], strict=True)
        ]
        metas = [
            outputs.clusters(np.arange(self.count), self.count, names=self.names),
            outputs.number("Size", self.sizes, 0),
            outputs.text("Profile", self.profiles),
        ]
        return outputs.new_table("Profiles", commonest, metas)

    def bundle(self, kind: str, chosen: list[int], smallest: int, rearranged: bool) -> Bundle:
        """The lines of one panel, without s-clusters below `smallest` rows.

        Unless they are `rearranged` to form a trunk, the columns are in the table's order.
        """
        hierarchy = self.clusters.hierarchy
        found = hierarchy.found
        shown = self.picks.get(kind, chosen)
        members = self.groups.members(shown)
        drawn = members[found.sizes[members] >= smallest][
            : max(20, _MOST_SEGMENTS // max(1, len(self.categories.columns)))
        ]
        lines = lay_out(found.counts, found.sizes, hierarchy.coding.edges, drawn)
        if not rearranged:
            lines = _in_table_order(lines)
        names = self.names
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
        owners = self.groups.owners[drawn]
        sizes = found.sizes[drawn]
        coded = self.categories
        return Bundle(title, subtitle, lines, owners, sizes, names, coded.columns, coded.values)


def _in_table_order(lines: Lines) -> Lines:
    places = np.argsort(lines.columns)
    return lines._replace(
        columns=lines.columns[places],
        values=lines.values[:, places],
        slots=lines.slots[:, places],
        shares=lines.shares[:, places],
    )


def run(work: Work, given: Given, settings: Settings) -> CdcsClustering:
    """Run whichever stages of CDCS are stale. A new count needs only the last."""
    table = given.read(work, 0.03, as_given=not settings.prepared)
    items = table.items
    key = table, settings.bin_numeric, settings.keep_missing
    names, judged = work.stage("codes", key, partial(_code, table, settings), 0.03, 0.1)
    cells = names.cells
    coding = names.coding
    gather = partial(seek, cells, coding, settings.share, settings.exceptions)
    found = work.stage(
        "seek",
        (names, settings.share, settings.exceptions, settings.order),
        lambda p: gather(visiting_order(cells, settings.order, 0), 0, p),
        0.1,
        0.4,
    )
    tree = work.stage(
        "tree",
        (found, settings.merge),
        lambda p: Hierarchy.build(cells, coding, found, settings.merge, p),
        0.4,
        0.6,
    )
    alike = work.stage(
        "alike",
        found,
        lambda p: measures.log_similarities(found.counts, found.sizes, coding.edges, p),
        0.6,
        0.65,
    )
    count = settings.count
    suggested = None
    if settings.threshold:
        count = tree.count_at(*settings.threshold)
    if count is None:
        choose = partial(tree.suggested_counts, plain=settings.plain)
        suggested = work.stage("count", (tree, settings.plain), choose, 0.65, 0.75)
        adopted = settings.adopted in suggested.others
        count = settings.adopted if settings.adopted and adopted else suggested.chosen
    clusters = work.stage("cut", (tree, count), partial(tree.cut, count), 0.75, 0.8)
    most = min(len(found), 1000, _CURVE_COUNTS * (1 + (count - 1) // _CURVE_COUNTS))
    curve = work.stage("curve", (tree, most), partial(merge_curve, tree, most), 0.8, 0.82)
    labels = _for_all_rows(clusters.labels, names.empty, -1)
    word = partial(describe, names.schema, labels, clusters.count)
    profiles = work.stage("profiles", clusters, word, 0.82, 0.85)

    notes = (
        names.notes + _method_notes(clusters, settings) + _quality(clusters, labels, items.table)
    )
    if settings.stability:
        backwards = Visits(found.visits.rows[::-1].copy(), found.visits.by_content)
        again = work.stage("reversed", found, partial(gather, backwards, 0), 0.85, 0.9)
        notes += fact(f"order stability (NZP) {measures.nzp(found.labels, again.labels):.3f}")
    groups = Groups(clusters, alike)
    result = CdcsClustering(
        items=items,
        labels=labels,
        count=clusters.count,
        sentence=TESTING,
        notes=notes,
        after=(
            outputs.number("S-cluster", _for_all_rows(clusters.s_clusters + 1.0, names.empty), 0),
            outputs.number("Confidence", _for_all_rows(clusters.confidence, names.empty), 3),
        ),
        pending=True,
        categories=names,
        clusters=clusters,
        groups=groups,
        picks=_picks(groups, clusters.count),
        curve=curve,
        profiles=profiles,
        suggested=suggested,
        key=fingerprint(labels),
    )
    tested = check_verdict(work.previewing(lambda: result), judged, 0.9)
    if not settings.own_numbers:
        numbers = shared_numbers(labels, clusters.count, names.schema.weights, tested)
        result = _renumbered(result, numbers, alike)
    sentence = _sentence(result, tested)
    return replace(result, sentence=sentence, notes=notes + tested.notes, pending=False)


def _picks(groups: Groups, count: int) -> dict[str, list[int]]:
    return {
        "busiest": groups.busiest(),
        "loosest": groups.loosest(),
        "closest": groups.closest(),
        "all": list(range(count)),
    }


def _renumbered(found: CdcsClustering, numbers: np.ndarray, alike: np.ndarray) -> CdcsClustering:
    order = np.argsort(numbers)
    old = found.clusters
    clusters = replace(
        old,
        labels=numbers[old.labels],
        counts=old.counts[:, order],
        sizes=old.sizes[order],
        predict=replace(old.predict, clusters=numbers[old.predict.clusters]),
    )
    groups = Groups(clusters, alike)
    return replace(
        found,
        labels=renumbered(found.labels, numbers),
        clusters=clusters,
        groups=groups,
        picks=_picks(groups, found.count),
        profiles=[found.profiles[number] for number in order],
    )


def _code(table: Input, settings: Settings, progress: Progress) -> tuple[Categories, Source]:
    """The codes; and some of the rows under the Automatic distance, for the verdict."""
    schema = table.schema
    check_usable(schema)
    numeric = [column for column in schema.having(Role.USE) if not column.field.levels]
    if not settings.bin_numeric:
        why = "It is numeric, and “Use numeric columns” is not ticked."
        schema = schema.revised(column.left_out(Cause.METHOD, why) for column in numeric)
    if not (used := schema.having(Role.USE)) and (numeric or not schema.constant_features()):
        remedy = "Under Columns, give some the role “use”."
        raise Errors.no_categories("Tick 'Use numeric columns'." if numeric else remedy)
    some = schema
    if len(schema.cells) > FITTED_ROWS and used:
        rows = fitted_rows(dense(schema.matrix(used[:: 1 + len(used) // 64])))
        some = schema.take(rows)
    if not settings.prepared:  # the verdict must still not count identifiers and dates
        idle = [c for c in used if c.kind.role is not Role.USE and not c.role_chosen]
        some = some.revised(column.left_out(Cause.KIND, "") for column in idle)
    judged = Source.of_schema(some, AUTOMATIC, part(progress, 0, 0.5), items=table.items)
    if settings.prepared:
        assert judged.schema is not None
        tested = [c for c in judged.schema if schema[c.name].used or c.used]
        schema = schema.revised(_as_prepared(schema[c.name].taken_in(""), c) for c in tested)
    else:
        schema = schema.revised(replace(column, suspects=()) for column in used)
    if not schema.having(Role.USE):  # all rows are equal, and form one cluster
        schema = schema.revised(column.taken_in("") for column in schema.constant_features())
    names = categorise(schema, settings.keep_missing, part(progress, 0.5, 1))
    schema = names.schema
    notes = table_notes(schema) + names.notes + left_out(schema)
    notes += suspect_notes(schema.having(Role.USE)) + empty_notes(schema, names.empty)
    return replace(names, notes=notes), judged


def _as_prepared(column: Column, tested: Column) -> Column:
    """CDCS joins indicators and leaves out derived columns too, but can use unrelated ones."""
    if tested.cause in (Cause.DERIVED, Cause.UPSTREAM):
        return tested
    return replace(
        column,
        group=tested.group,
        remark=tested.remark,
        unrelated=tested.unrelated,
        why=tested.why,
    )


def _for_all_rows(
    values: np.ndarray, empty: np.ndarray | None, blank: float = np.nan
) -> np.ndarray:
    """From the rows that were clustered to all."""
    if empty is None:
        return values
    spread = np.full(len(empty), blank, values.dtype)
    spread[~empty] = values
    return spread


def _sentence(found: CdcsClustering, tested: VerdictCheck) -> str:
    schema = found.categories.schema
    weights = schema.weights
    if weights is not None and found.empty is not None:
        weights = weights[~found.empty]
    claim = describe_clusters(found.clusters.labels, found.count, schema.counted, weights=weights)
    suggested = found.suggested
    if suggested is None or found.count != suggested.chosen:
        return tested.chosen(f"{claim}.") if found.count > 1 else f"{claim}."
    if found.count == 1 and tested.verdict.count == 1:
        return "No clusters: the columns do not go together."
    if found.count == 1:
        advice = f"Type {tested.verdict.count} to divide them anyway."
        return tested.none_seen("No clusters show in these categories", advice)
    if (finest := max(suggested.others, default=0)) > found.count and tested.verdict.count > 1:
        return f"{claim}, which divide into {finest} finer ones."
    seen = f"the best fit has {plural(found.count, 'group')}"
    return tested.qualified(f"{claim}.", seen, found.count, found.labels)


def _method_notes(clusters: CategoricalClusters, settings: Settings) -> Notes:
    found = clusters.hierarchy.found
    columns = clusters.hierarchy.cells.shape[1]
    capped = ", which is its limit, so the other rows joined the nearest" * found.capped
    notes = fact(f"{plural(len(found), 's-cluster')} in step 1{capped}")
    e = exceptions_in_force(settings.exceptions, columns)
    notes += fact(f"e lowered to {e} for {plural(columns, 'column')}", e < settings.exceptions)
    return notes + Warnings.fewer_clusters(
        f"The rows form only {plural(clusters.count, 'cluster')}, not {settings.count}. "
        "For more, make step 1 stricter under Method.",
        when=clusters.count < (settings.count or 0) and not settings.threshold,
    )


def _quality(clusters: CategoricalClusters, labels: np.ndarray, table: Table) -> Notes:
    notes = Notes()
    edges = clusters.hierarchy.coding.edges
    if clusters.count > 1 and len(edges) > 1:
        own, whole = (
            np.maximum.reduceat(counts, edges[:-1]).sum() / clusters.hierarchy.cells.size
            for counts in (clusters.counts, clusters.counts.sum(axis=1))
        )
        notes = fact(f"{own:.0%} of cells are usual for their cluster, {whole:.0%} for the table")
    if table.domain.has_discrete_class:
        classes = table.get_column(table.domain.class_var)
        if (known := ~np.isnan(classes) & (labels >= 0)).any():
            purity = measures.purity(labels[known], classes[known])
            notes += fact(f"purity {purity:.0%} against '{table.domain.class_var.name}'")
    return notes
