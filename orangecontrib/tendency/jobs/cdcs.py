"""The job of CDCS: code the columns, gather s-clusters, merge them and cut the tree."""

import math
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
from ..algorithms._core.labels import OUTLIER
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

_CURVE_COUNTS = 60  # the curve grows by this many at a time, up to _MOST_CURVE_COUNTS
_MOST_CURVE_COUNTS = 1000
_MOST_VERTICES = 6000  # of the lines in one panel; but there is always room for _FEWEST_LINES
_FEWEST_LINES = 20
_PROBED_COLUMNS = 64  # by which the rows for the verdict are chosen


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
            stop = bisect_right(shares, self.count, key=count_at)
            if stop > first:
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
        s_clusters = hierarchy.found
        categories = self.categories
        shown = self.picks.get(kind, chosen)
        members = self.groups.members(shown)
        large_enough = members[s_clusters.sizes[members] >= smallest]
        most_lines = max(_FEWEST_LINES, _MOST_VERTICES // max(1, len(categories.columns)))
        drawn = large_enough[:most_lines]
        lines = lay_out(s_clusters.counts, s_clusters.sizes, hierarchy.coding.edges, drawn)
        if not rearranged:
            lines = _in_table_order(lines)
        names = self.names
        title = PANELS[kind]
        if shown and kind != "all":
            title += ": " + ", ".join(names[cluster] for cluster in shown)
        return Bundle(
            title=title,
            subtitle=_subtitle(lines, len(members)) if shown else "Select clusters under Profiles.",
            lines=lines,
            owners=self.groups.owners[drawn],
            sizes=s_clusters.sizes[drawn],
            names=names,
            columns=categories.columns,
            values=categories.values,
        )


def _subtitle(lines: Lines, total: int) -> str:
    """Such as "3 of 8 s-clusters; agree on 5 of 16 columns"."""
    drawn = len(lines.members)
    text = plural(total, "s-cluster")
    if drawn < total:
        text = f"{drawn:,} of {text}"
    if drawn > 1:
        text += f"; agree on {lines.trunk} of {len(lines.columns)} columns"
    return text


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
    categories, source = work.stage("codes", key, partial(_code, table, settings), 0.03, 0.1)
    cells = categories.cells
    coding = categories.coding
    empty = categories.empty
    gather = partial(seek, cells, coding, settings.share, settings.exceptions)
    s_clusters = work.stage(
        "seek",
        (categories, settings.share, settings.exceptions, settings.order),
        lambda p: gather(visiting_order(cells, settings.order, 0), 0, p),
        0.1,
        0.4,
    )
    build = partial(Hierarchy.build, cells, coding, s_clusters, settings.merge)
    hierarchy = work.stage("tree", (s_clusters, settings.merge), build, 0.4, 0.6)
    compare = partial(measures.log_similarities, s_clusters.counts, s_clusters.sizes, coding.edges)
    similarities = work.stage("similarities", s_clusters, compare, 0.6, 0.65)
    count, suggested = _count_in_force(work, hierarchy, settings)
    clusters = work.stage("cut", (hierarchy, count), partial(hierarchy.cut, count), 0.75, 0.8)
    rounded_up = _CURVE_COUNTS * math.ceil(count / _CURVE_COUNTS)
    most = min(len(s_clusters), _MOST_CURVE_COUNTS, rounded_up)
    curve = work.stage("curve", (hierarchy, most), partial(merge_curve, hierarchy, most), 0.8, 0.82)
    labels = _for_all_rows(clusters.labels, empty, OUTLIER)
    put_in_words = partial(describe, categories.schema, labels, clusters.count)
    profiles = work.stage("profiles", clusters, put_in_words, 0.82, 0.85)

    notes = categories.notes + _method_notes(clusters, settings)
    notes += _quality_notes(clusters, labels, items.table)
    if settings.stability:
        backwards = Visits(s_clusters.visits.rows[::-1].copy(), s_clusters.visits.by_content)
        again = work.stage("reversed", s_clusters, partial(gather, backwards, 0), 0.85, 0.9)
        agreement = measures.nzp(s_clusters.labels, again.labels)
        notes += fact(f"order stability (NZP) {agreement:.3f}")
    groups = Groups(clusters, similarities)
    result = CdcsClustering(
        items=items,
        labels=labels,
        count=clusters.count,
        sentence=TESTING,
        notes=notes,
        after=(
            outputs.number("S-cluster", _for_all_rows(clusters.s_clusters + 1.0, empty), 0),
            outputs.number("Confidence", _for_all_rows(clusters.confidence, empty), 3),
        ),
        pending=True,
        categories=categories,
        clusters=clusters,
        groups=groups,
        picks=_picks(groups, clusters.count),
        curve=curve,
        profiles=profiles,
        suggested=suggested,
        key=fingerprint(labels),
    )
    check = check_verdict(work.previewing(lambda: result), source, 0.9)
    if not settings.own_numbers:
        numbers = shared_numbers(labels, clusters.count, categories.schema.weights, check)
        result = _renumbered(result, numbers)
    sentence = _sentence(result, check)
    return replace(result, sentence=sentence, notes=notes + check.notes, pending=False)


def _count_in_force(
    work: Work, hierarchy: Hierarchy, settings: Settings
) -> tuple[int, SuggestedCounts | None]:
    """The count to cut at, and the suggested ones unless the user has set it."""
    if settings.threshold:
        return hierarchy.count_at(*settings.threshold), None
    if settings.count is not None:
        return settings.count, None
    suggest = partial(hierarchy.suggested_counts, plain=settings.plain)
    suggested = work.stage("count", (hierarchy, settings.plain), suggest, 0.65, 0.75)
    if settings.adopted and settings.adopted in suggested.others:
        return settings.adopted, suggested
    return suggested.chosen, suggested


def _picks(groups: Groups, count: int) -> dict[str, list[int]]:
    return {
        "busiest": groups.busiest(),
        "loosest": groups.loosest(),
        "closest": groups.closest(),
        "all": list(range(count)),
    }


def _renumbered(result: CdcsClustering, numbers: np.ndarray) -> CdcsClustering:
    """The same clusters, each under its new one of `numbers`."""
    order = np.argsort(numbers)
    old = result.clusters
    clusters = replace(
        old,
        labels=numbers[old.labels],
        counts=old.counts[:, order],
        sizes=old.sizes[order],
        predict=replace(old.predict, clusters=numbers[old.predict.clusters]),
    )
    groups = Groups(clusters, result.groups.similarities)
    return replace(
        result,
        labels=renumbered(result.labels, numbers),
        clusters=clusters,
        groups=groups,
        picks=_picks(groups, result.count),
        profiles=[result.profiles[number] for number in order],
    )


def _code(table: Input, settings: Settings, progress: Progress) -> tuple[Categories, Source]:
    """The codes; and some of the rows under the Automatic distance, for the verdict."""
    schema = table.schema
    check_usable(schema)
    numeric = [column for column in schema.having(Role.USE) if not column.field.levels]
    if not settings.bin_numeric:
        why = "It is numeric, and “Use numeric columns” is not ticked."
        schema = schema.revised(column.left_out(Cause.METHOD, why) for column in numeric)
    used = schema.having(Role.USE)
    if not used and numeric:
        raise Errors.no_categories("Tick 'Use numeric columns'.")
    if not used and not schema.constant_features():
        raise Errors.no_categories("Under Columns, give some the role “use”.")
    for_verdict = _schema_for_verdict(schema, settings.prepared)
    source = Source.of_schema(for_verdict, AUTOMATIC, part(progress, 0, 0.5), items=table.items)
    if settings.prepared:
        assert source.schema is not None
        measured = [c for c in source.schema if schema[c.name].used or c.used]
        schema = schema.revised(_as_prepared(schema[c.name].taken_in(""), c) for c in measured)
    else:
        schema = schema.revised(replace(column, suspects=()) for column in used)
    if not schema.having(Role.USE):  # all rows are equal, and form one cluster
        schema = schema.revised(column.taken_in("") for column in schema.constant_features())
    categories = categorise(schema, settings.keep_missing, part(progress, 0.5, 1))
    schema = categories.schema
    notes = table_notes(schema) + categories.notes + left_out(schema)
    notes += suspect_notes(schema.having(Role.USE)) + empty_notes(schema, categories.empty)
    return replace(categories, notes=notes), source


def _schema_for_verdict(schema: Schema, prepared: bool) -> Schema:
    """Some rows of a long table. Identifiers and dates are left out, even if CDCS takes them."""
    used = schema.having(Role.USE)
    if len(schema.cells) > FITTED_ROWS and used:
        probed = used[:: 1 + len(used) // _PROBED_COLUMNS]
        schema = schema.take(fitted_rows(dense(schema.matrix(probed))))
    if prepared:
        return schema
    idle = [c for c in used if c.kind.role is not Role.USE and not c.role_chosen]
    return schema.revised(column.left_out(Cause.KIND, "") for column in idle)


def _as_prepared(column: Column, measured: Column) -> Column:
    """`column`, with what the Automatic distance learnt of it as `measured`.

    CDCS joins indicators and leaves out derived columns too, but can use unrelated ones.
    """
    if measured.cause in (Cause.DERIVED, Cause.UPSTREAM):
        return measured
    return replace(
        column,
        group=measured.group,
        remark=measured.remark,
        unrelated=measured.unrelated,
        why=measured.why,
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


def _sentence(result: CdcsClustering, check: VerdictCheck) -> str:
    schema = result.categories.schema
    weights = schema.weights
    if weights is not None and result.empty is not None:
        weights = weights[~result.empty]
    claim = describe_clusters(result.clusters.labels, result.count, schema.counted, weights=weights)
    suggested = result.suggested
    if suggested is None or result.count != suggested.chosen:
        return check.chosen(f"{claim}.") if result.count > 1 else f"{claim}."
    if result.count == 1 and check.verdict.count == 1:
        return "No clusters: the columns do not go together."
    if result.count == 1:
        advice = f"Type {check.verdict.count} to divide them anyway."
        return check.none_seen("No clusters show in these categories", advice)
    finest = max(suggested.others, default=0)
    if finest > result.count and check.verdict.count > 1:
        return f"{claim}, which divide into {finest} finer ones."
    seen = f"the best fit has {plural(result.count, 'group')}"
    return check.qualified(f"{claim}.", seen, result.count, result.labels)


def _method_notes(clusters: CategoricalClusters, settings: Settings) -> Notes:
    s_clusters = clusters.hierarchy.found
    columns = clusters.hierarchy.cells.shape[1]
    text = f"{plural(len(s_clusters), 's-cluster')} in step 1"
    if s_clusters.capped:
        text += ", which is its limit, so the other rows joined the nearest"
    notes = fact(text)
    e = exceptions_in_force(settings.exceptions, columns)
    notes += fact(f"e lowered to {e} for {plural(columns, 'column')}", e < settings.exceptions)
    return notes + Warnings.fewer_clusters(
        f"The rows form only {plural(clusters.count, 'cluster')}, not {settings.count}. "
        "For more, make step 1 stricter under Method.",
        when=clusters.count < (settings.count or 0) and not settings.threshold,
    )


def _quality_notes(clusters: CategoricalClusters, labels: np.ndarray, table: Table) -> Notes:
    """The share of cells that have their cluster's commonest value, and purity against a class."""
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
        known = ~np.isnan(classes) & (labels >= 0)
        if known.any():
            purity = measures.purity(labels[known], classes[known])
            notes += fact(f"purity {purity:.0%} against '{table.domain.class_var.name}'")
    return notes
