"""The numbers behind the Automatic distance, each with its reason."""

#: Rating scales end at 0 to 10, and months at 12. More values than that are a measurement.
FEW_VALUES = 12
#: Answers in words are looked at as a scale up to this many, "Don't know" and the like included.
MOST_POINTS = 20
#: One value that holds this share of a column, such as 0 for "nothing bought", is a step too.
COMMON_VALUE = 0.25
#: So is this share at a limit of detection, where one value stands for a whole tail.
AT_LIMIT = 0.1
#: Rarer categories of a column are too small to be clusters, and share one code.
MOST_CATEGORIES = 30
#: Whole numbers in this range are taken for years.
YEARS = (1900, 2100)
#: What never happens though chance would have it this often is deliberate: e⁻⁷ is 1 in 1,000.
EXPECTED_BY_CHANCE = 7

#: Word counts have at least this many columns, and half their cells are 0. Columns with a common
#: top value, as ratings and flags have, must be as empty as `SPARSE_FLAGS`.
FEWEST_WORDS = 20
SPARSE_FLAGS = 0.8
#: Word counts are reduced to this many principal components, as in latent semantic analysis.
WORD_COMPONENTS = 50

#: A column is skewed when its top decile is this many times as far from the median as its bottom
#: one. A lognormal amount gets there at σ = 0.54.
SKEWED = 2
#: An extreme cell lies this many central ranges (3% to 97%) beyond that range: 7.5 standard
#: deviations of a normal column. The factor is that of Tukey's fence.
FENCE = 1.5
TAIL = 0.03
#: Beyond this many standard deviations, a value counts by its logarithm.
LINEAR_RANGE = 3
#: The least share of its variance that a column with one mode keeps when cut in two; an even one.
EVEN_WITHIN_SHARE = 0.25
#: More than two modes count if they are this many times tighter than the parts of an even column.
MANY_MODES = 1.6
#: A column with several modes is stretched by at most this much, so that others keep a say.
MOST_STRETCH = 3

#: A blank cell is copied from one of this many most similar rows, as in predictive mean matching.
DONORS = 5
#: A column does not apply to a row if this share of its most similar rows lack it too. Of that many
#: rows, it can be told from chance in a column that is a third blank.
MOSTLY_BLANK = 2 / 3
ALIKE_ROWS = 12
#: A column is related to the others when rows × leave-one-out R² exceeds this. By chance that is
#: χ² less twice its degrees of freedom, which gets here less than once in 100 times.
RELATED = 6
#: A formula leaves less than this share of the variance that categories alone do; rounding and
#: curvature leave some. Without the categories, it must leave this many times as much.
EXACT_FORMULA, FORMULA_NEEDS = 0.005, 20
#: Formulas are sought among at most this many columns, with this many rows for each term.
MOST_IN_FORMULAS, ROWS_PER_TERM = 60, 3
#: One column restates another if it does so in this share of the rows; the rest are slips.
RESTATED = 0.99
#: Among more coordinates than this, the steps of one are lost anyway.
MOST_PREDICTED = 600
#: Donors, regressions and principal components come from at most this many rows.
FITTED_ROWS = 3000
