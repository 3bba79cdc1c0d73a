"""`ClusterTendency`: the whole job on a DataFrame, in scikit-learn's manner."""

import warnings
from collections.abc import Callable, Mapping
from functools import partial
from inspect import signature
from typing import Any

import numpy as np
import pandas as pd
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.utils import check_array, check_random_state
from sklearn.utils.validation import check_is_fitted

from .algorithms._core.checks import check_count
from .algorithms._core.compiler import small_input
from .algorithms._core.errors import InputError, InputWarning
from .columns import Cells, Schema, cells_of_array, cells_of_frame, fit_schema
from .columns.arguments import ARGUMENTS, Names, choices_of
from .columns.cases.unit_table import frame_of_units
from .columns.distances import AUTOMATIC, DISTANCES
from .columns.new_rows import Assigned
from .judging.comparison_table import ComparisonTable
from .judging.judgement import Judged, Settings, default_sampling, is_small_table, judge
from .judging.min_size import checked_size
from .judging.new_rows import Labeller, NewRows
from .judging.profiling import Profiled, profile
from .judging.rows import Rows
from .judging.solutions import LazySolutions, Solutions
from .judging.work import Work
from .messages import Warnings, check_name
from .partitioned.labelling import (
    UNITS_IN_PARTITIONS,
    PartitionLabeller,
    check_choices,
    totals_over,
    whole_table_notes,
)
from .partitioned.sample import draw_sample
from .partitioned.tasks import is_partitioned
from .wording.offers import with_parameter
from .wording.sizes import OUTLIER_NAME, cluster_names

# scikit-learn 1.6 renamed this parameter.
_FINITE = min({"ensure_all_finite", "force_all_finite"} & set(signature(check_array).parameters))


class ClusterTendency(ClusterMixin, BaseEstimator):
    """Says whether a table has clusters, how many, and which rows belong where.

    It gives what the Cluster Tendency widget gives, and needs neither Orange nor Qt. Columns may
    hold numbers, categories, ratings, identifiers and blanks; `columns_` shows what each was taken
    for, and the parameters overrule that.

    Parameters
    ----------
    n_clusters : gives exactly this many, or as many as there are different rows. By default, the
        count that the evidence supports, which is 1 if there are no clusters.
    use : the only columns to form clusters from; the other features then describe them.
    describe : columns that form nothing, and on which the clusters are compared.
    ignore : columns that take no part.
    kinds : by column, its kind, such as ``{"Region": "category", "Hour": "cyclic:24"}``. A list
        gives the order of its answers, to it and to all columns that have the same ones.
    keep : columns whose extreme cells, and values such as -999, are real.
    blank_is_zero : columns in which a blank means 0; True for all.
    as_typed : columns in which no spellings are merged, "<0.5" is no number, and no blank is 0.
    weight : the column that says how many cases a row stands for.
    weight_type : "counts" or "sampling". By default, whole numbers are counts.
    unit : the column whose rows are one case, such as a customer's orders.
    unit_type : "transactions", "panel" or "series". By default, it follows from the table.
    min_size : the smallest cluster, as a number of rows or as a share below 1.
    distance : "automatic", "euclidean", "euclidean-normalized", "manhattan",
        "manhattan-normalized", "cosine", "pearson", "spearman" or "hamming".
    random_state : draws the sample of a table with more than 5,000 rows.

    Attributes
    ----------
    labels_ : (n,) clusters from 0, the largest first; -1 for an outlier, and for a row with nothing
        to go by.
    n_clusters_ : their number.
    kind_ : "separate", "overlapping" or "none", by the evidence, whatever `n_clusters` is.
    sentence_ : the verdict in words.
    certainty_ : (n,) the chance that each row belongs to its cluster; NaN where it has none, and
        throughout if there is one cluster.
    solutions_ : by count, the labels that `n_clusters` would give: for 2 to 10, and for any other
        count that the evidence points to. They are computed when first asked for.
    suggested_ : a list of up to three of those counts, the best first; also if `kind_` is "none".
    solution_figures_ : a DataFrame with each one's `sizes`, `separation` and least `stability`.
    columns_ : a DataFrame with each input column's `kind`, `role` and `reason`, and whether you
        have `chosen` any of that.
    profiles_ : a DataFrame with each cluster's `name`, `size`, `stability` and `description`.
    comparison_ : a DataFrame with every column's means or shares in each cluster and in all rows,
        the size of the difference, and for a describing column a p-value.
    notes_, warnings_ : what was done to the data, and what deserves a look, in words.
    suggestions_ : other ways in which the table might be read, each with the parameter to set.
    units_ : a DataFrame with each unit's summaries, `Cluster` and `Certainty`; None without a unit.
    n_features_in_, feature_names_in_ : as in scikit-learn.

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> old = np.repeat([0, 1], [60, 40])
    >>> frame = pd.DataFrame({"id": range(100), "age": rng.normal(30 + 35 * old, 3)})
    >>> frame["visits"] = rng.normal(40 - 25 * old, 3)
    >>> frame["left"] = np.where(rng.random(100) < 0.1 + 0.7 * old, "yes", "no")
    >>> model = ClusterTendency(describe=["left"]).fit(frame)
    >>> model.sentence_
    '2 clear clusters.'
    >>> model.columns_["role"].to_dict()
    {'id': 'ignore', 'age': 'use', 'visits': 'use', 'left': 'describe'}
    >>> model.predict(pd.DataFrame({"visits": [16], "age": [64]})).tolist()
    [1]
    """

    def __init__(
        self,
        n_clusters: int | None = None,
        *,
        use: Names = None,
        describe: Names = None,
        ignore: Names = None,
        kinds: Mapping[Any, Any] | None = None,
        keep: Names = None,
        blank_is_zero: Names = None,
        as_typed: Names = None,
        weight: Any = None,
        weight_type: str | None = None,
        unit: Any = None,
        unit_type: str | None = None,
        min_size: float | None = None,
        distance: str = AUTOMATIC,
        random_state: Any = 0,
    ) -> None:
        self.n_clusters = n_clusters
        self.use = use
        self.describe = describe
        self.ignore = ignore
        self.kinds = kinds
        self.keep = keep
        self.blank_is_zero = blank_is_zero
        self.as_typed = as_typed
        self.weight = weight
        self.weight_type = weight_type
        self.unit = unit
        self.unit_type = unit_type
        self.min_size = min_size
        self.distance = distance
        self.random_state = random_state

    def fit(self, X: Any, y: Any = None) -> "ClusterTendency":
        """Judge whether the table has clusters, and find them.

        Of a Dask DataFrame, a random sample forms the clusters. `labels_` and `certainty_` are
        then lazy, and the sizes and `comparison_` are exact over all rows.

        Parameters
        ----------
        X : a DataFrame; or a dense or sparse array, whose columns are then named x0, x1, …
            It is not changed.
        y : not used.

        Returns
        -------
        ClusterTendency
            Itself, with the results in its attributes.
        """
        check_name(str(self.distance), DISTANCES, "distance")
        count = None if self.n_clusters is None else check_count(self.n_clusters, "n_clusters")
        seed = self._seed()
        sample = draw_sample(X, seed) if is_partitioned(X) else None
        cells = _cells(X) if sample is None else sample.cells()
        choices = choices_of(cells.fields, **{name: getattr(self, name) for name in ARGUMENTS})
        if sample is not None:
            check_choices(choices)
        small = is_small_table(len(cells))
        sampling = default_sampling(seed)
        settings = Settings(sampling, count, min_size=checked_size(self.min_size))
        with small_input(small):
            rows = Rows.of_schema(fit_schema(cells, choices), self.distance)
            found = judge(Work(), rows, settings, 0, 1)
            schema = found.source.schema
            assert schema is not None
            self._labeller = Labeller.of(found)
            self._partition_labeller = PartitionLabeller.of(self._labeller, schema)
            totals_for = sample and partial(totals_over, X, self._partition_labeller, schema)
            count = found.in_force.count
            profiled = profile(schema, found.labels, count, rows.empty, False, None, totals_for)

        self._keep_results(found, profiled, schema)
        notes = found.notes
        if sample is not None:
            notes = whole_table_notes(sample, profiled, found)
            self.labels_ = self._partition_labeller.lazily(X, _labels)
            self.certainty_ = self._partition_labeller.lazily(X, _certainty)
        self.notes_ = list(notes.facts)
        self._keep_names(X, cells)
        self._solutions = LazySolutions(found, settings, small)
        return self

    def _keep_results(self, found: Judged, profiled: Profiled, schema: Schema) -> None:
        count = found.in_force.count
        self.labels_ = schema.for_rows(found.labels, -1)
        self.n_clusters_ = count
        self.kind_ = found.verdict.kind
        self.sentence_ = found.sentence
        self.certainty_ = schema.for_rows(found.certainty, np.nan)
        self.warnings_ = list(found.notes.warnings)
        self.suggestions_ = [with_parameter(offer) for offer in found.notes.offers]
        self.units_ = None
        if schema.noun == "unit":
            self.units_ = frame_of_units(schema, found.labels, found.certainty)
        self.columns_ = schema.frame()
        names = cluster_names(count)
        profiles = {
            "name": names,
            "size": profiled.sizes[:count],
            "stability": found.in_force.stability,
            "description": [own.whole for own in profiled.described[:count]],
        }
        self.profiles_ = pd.DataFrame(profiles)
        groups = [*names, OUTLIER_NAME][: len(profiled.sizes)]
        self.comparison_ = ComparisonTable(profiled.comparison, groups).frame()

    def _keep_names(self, X: Any, cells: Cells) -> None:
        self.n_features_in_ = len(cells.fields)
        self.__dict__.pop("feature_names_in_", None)
        self._names = list(cells.fields)
        self._by_name = isinstance(X, pd.DataFrame) or is_partitioned(X)
        if self._by_name:
            self.columns_.index = X.columns
            if all(isinstance(name, str) for name in X.columns):
                self.feature_names_in_ = X.columns.to_numpy(object)

    @property
    def solutions_(self) -> dict[int, np.ndarray]:
        return {count: own.labels for count, own in self._found().by_count.items()}

    @property
    def suggested_(self) -> list[int]:
        return list(self._found().suggested)

    @property
    def solution_figures_(self) -> pd.DataFrame:
        found = self._found().by_count
        lines = [(s.sizes.tolist(), s.separation, s.stability.min()) for s in found.values()]
        return pd.DataFrame(
            lines, pd.Index(found, name="count"), ["sizes", "separation", "stability"]
        )

    def predict(self, X: Any) -> Any:
        """The cluster of each new row.

        With a `unit`, each row gets the cluster of its unit, which is summed up from the rows
        in `X`.

        Parameters
        ----------
        X : as for `fit`. A DataFrame's columns are matched by name, and only those in use are
            needed. An array's, or any if the model was fitted to an array, are taken in order.

        Returns
        -------
        ndarray
            (n,) clusters; -1 for a row that is far from all, or has nothing to go by. A Dask
            DataFrame gets a lazy Series, with its own index and partitions.
        """
        if is_partitioned(X):
            return self._lazily(X, _labels)
        return self._new_rows(X).labels

    def predict_proba(self, X: Any) -> Any:
        """Each new row's probability for every cluster.

        Parameters
        ----------
        X : as for `predict`.

        Returns
        -------
        ndarray
            (n, n_clusters_), or a lazy DataFrame for a Dask one. Each row sums to 1, also for an
            outlier. A row with nothing to go by gets the clusters' shares.
        """
        check_is_fitted(self)
        sizes = self.profiles_["size"].to_numpy(float) + 1e-9
        probabilities = partial(_probabilities, sizes / sizes.sum())
        if is_partitioned(X):
            return self._lazily(X, probabilities)
        return probabilities(self._new_rows(X)).to_numpy()

    def _lazily(self, table: Any, take: Callable[[Any], Any]) -> Any:
        check_is_fitted(self)
        if self.units_ is not None:
            raise InputError(UNITS_IN_PARTITIONS)
        for text in self._partition_labeller.checked(table).warnings:
            warnings.warn(text, InputWarning, stacklevel=3)
        return self._partition_labeller.lazily(table, take)

    def _found(self) -> Solutions:
        check_is_fitted(self)
        return self._solutions.get()

    def _new_rows(self, X: Any) -> NewRows:
        check_is_fitted(self)
        by_name = self._by_name and isinstance(X, pd.DataFrame)
        found = self._labeller(cells_of_frame(X) if by_name else self._named_in_order(X))
        for cause, text in found.notes.causes:
            if cause == Warnings.new_rows_lack.name:
                warnings.warn(text, InputWarning, stacklevel=3)
        return found

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        tags.input_tags.sparse = True
        return tags

    def _more_tags(self) -> dict[str, Any]:
        """The same for scikit-learn 1.5."""
        return {"allow_nan": True}

    def _seed(self) -> int:
        if isinstance(self.random_state, int | np.integer):
            return int(self.random_state)
        return int(check_random_state(self.random_state).randint(2**31 - 1))

    def _named_in_order(self, X: Any) -> Cells:
        cells = _cells(X)
        if len(cells.fields) != self.n_features_in_:
            raise InputError(
                f"X has {len(cells.fields)} features, but ClusterTendency is expecting "
                f"{self.n_features_in_} features as input."
            )
        return cells.renamed(self._names)


def _labels(found: Assigned) -> pd.Series:
    return pd.Series(found.labels, name="cluster")


def _certainty(found: Assigned) -> pd.Series:
    return pd.Series(found.certainty, name="certainty")


def _probabilities(shares: np.ndarray, found: Assigned | NewRows) -> pd.DataFrame:
    assert found.probabilities is not None
    return pd.DataFrame(np.where(found.known[:, None], found.probabilities, shares))


def _cells(X: Any) -> Cells:
    if isinstance(X, pd.DataFrame):
        return cells_of_frame(X)
    return cells_of_array(check_array(X, accept_sparse="csr", dtype=float, **{_FINITE: False}))
