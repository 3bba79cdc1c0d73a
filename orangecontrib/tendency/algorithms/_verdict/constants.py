"""The numbers behind the verdict, each with its source.

"Simulated" ones are limits of chance: ``python -m tools.calibrate limits`` derives them from tables
of one population. "Scanned" ones trade misses against false findings on generated data:
``python -m tools.calibrate scan NAME`` scores half and double the value.
"""

# Sizes. They bound time and memory, and say what is too little to judge.

#: More rows than this are judged by a sample; the gap and valley tests hold its whole matrix.
MAX_ROWS = 5000
#: Mixtures, eigenvectors and simulations use this many of them. The cap also keeps a trifling
#: departure from the model from becoming significant in a large table.
MODEL_ROWS = 1000
#: The principal axes that are kept; those of tied and of full mixtures; those that are whitened.
DIMENSIONS = 50
TIED_AXES = 20
FULL_AXES = 15
LEADING_AXES = 10
#: The usual rule of ten observations for each variable of a regression.
ROWS_PER_AXIS = 10
#: Wider tables are modelled by their principal axes, since a copula costs the columns cubed.
COPULA_COLUMNS = 120
#: The neighbours that are kept for each row, and those that it is linked to in the graph.
NEIGHBOURS = 100
LINKS = 10
#: The default of HDBSCAN. Also the neighbour that measures how sparse a row's surroundings are.
SMALLEST_CLUSTER = 5
#: Two groups of four rows are the least that can be told from chance.
FEWEST_ROWS = 8
#: The counts that candidates are made for, spaced more widely as they grow. Merging finds the rest.
MIXTURE_COUNTS = (2, 3, 4, 5, 6, 8, 11, 14, 18, 24, 32, 44, 64)
SPECTRAL_COUNTS = (2, 3, 4, 5, 8, 16, 24)
TREE_COUNTS = (2, 5, 16)
#: The most overlapping groups that are sought, and the most clusters that mixtures are fitted to.
MOST_OVERLAPPING = 12
MOST_MODELLED = 40
#: Simulated tables of one population, for the check on discrete columns.
SIMULATIONS = 16
#: Halves of the rows in which the clusters are sought again.
RESAMPLES = 10
#: Iterations. All start near their solution.
KMEANS_STARTS = 3
KMEANS_ROUNDS = 25
KMEANS_TOLERANCE = 1e-3
EM_ROUNDS = 15
QUICK_EM_ROUNDS = 10
COPULA_ROUNDS = 4
#: As a share of an axis's variance. It keeps single precision sufficient for the mixtures.
VARIANCE_FLOOR = 1e-3

# Figures and sheets.

#: An axis this much thinner than the first adds nothing to a figure.
THIN_AXIS = 0.03
#: Halfway between the dimension of a sheet and that of a solid.
SHEET_DIMENSION = 2.5
#: Density is estimated in neighbourhoods of this share of the rows, wider than a curve's noise.
NEIGHBOURHOOD = 0.05
#: Simulated: the standard deviation of log density below which a shape is evenly filled.
EVEN_SPREAD = 0.45

# Gaps. Margins are in standard deviations beyond chance.

#: Random discs join up at 4.5 neighbours each in the plane (continuum percolation), rounded down.
PERCOLATION = 4
#: Scanned: the margin of a clean gap; of one that strays bridge; of one that noise fills.
GAP_MARGIN = 1.5
BRIDGED_MARGIN = 3
NOISY_MARGIN = 5
#: Scanned: a stray is this many times sparser than its neighbours, and noise than the median row.
STRAY_RATIO = 1.5
NOISE_RATIO = 1.7

# Valleys and dips.

#: Rows in the ball at a crossing, doubling from the smallest that can show a valley.
VALLEY_SCALES = (4, 10, 25, 50, 99)
#: Scanned: in more local dimensions a ball is wider than any valley, and the test is skipped.
VALLEY_DIMENSIONS = 5
#: Scanned: a valley, and a dip, must fall below this share of their peaks.
VALLEY_DEPTH = 0.75
DIP_DEPTH = 0.9
#: Scanned: what searching gains by chance for a valley; for a dip; and for each of the dip's
#: freedoms, which are its direction, a small group's place, and a single axis.
VALLEY_CHANCE = 1.0
DIP_CHANCE = 1.2
DIRECTION_CHANCE = 0.35
PLACE_CHANCE = 1.5
SMALL_GROUP_CHANCE = 4
ONE_AXIS_CHANCE = 0.8
#: Scanned: a group is hollow if its centre is this many times sparser than its rows.
HOLLOW = 1.2
#: Scanned: a dip is discounted from this ratio of a group's length to its width, by at most that.
LONG_GROUP = 1.6
LONG_GROUP_CHANCE = 1.5
#: Scanned: a dip counts in full up to the first value, and not at all from the second. One is the
#: share of a pair's width that bending explains; the other is how far off centre the groups touch.
BENT = (0.25, 0.75)
OFF_CENTRE = (0.4, 0.65)
#: Scanned: a group with more links to another for each of its rows is merged untested.
INTERLINKED = 4
#: Simulated: the evidence needed to divide. Scanned: what is added for each of several islands.
EVIDENCE_NEEDED = 1.7
ISLAND_SURCHARGE = 1.1
#: Simulated: evidence that chance does not reach, so that it needs no second test; and the
#: same in an evenly filled box, whose corners cast dips.
DECISIVE_EVIDENCE = 3
DECISIVE_EVEN_EVIDENCE = 5
#: The margin of every boundary in a clear verdict: 3 in 100,000 for one normal score.
DECISIVE_MARGIN = 4
#: Scanned: the most that one boundary adds to a partition's score; a score this close is a rival.
MOST_GAIN = 2
CLOSE_SCORE = 0.8
#: Gaps this many times wider than all the others make groups of clusters.
NESTED_GAP = 2

# The test on held-out rows.

#: Simulated: an evenly filled box, the flattest single population, gets here once in 50 times.
#: A normal score would need 2, but this is the lower of two, and a mean over several splits.
HELD_OUT_NEEDED = 0.5
#: For rows that evenly fill a figure with no decisive valley. Of 171 simulated squares and cubes, 8
#: passed the limit above, and the highest had 1.3.
HELD_OUT_IN_A_FIGURE = 1.5
#: Simulated: a box gets here once in 100 times. Below it, the sentence says "weak".
HELD_OUT_WEAK = 1
#: The rows that it uses, how often they are split, and the counts that one half is fitted with.
HELD_OUT_ROWS = 1500
HELD_OUT_SPLITS = 3
HELD_OUT_COUNTS = (2, 3, 4, 6, 9)
#: The standard score that discrete columns need beside it. Generated quizzes stay below 2.
TIGHTNESS_NEEDED = 3
#: In a workflow of format version 1 or 2, this much is a claim by itself, as it was then.
VERSION_2_TIGHTNESS = 5

# Overlapping groups.

#: Kurtosis less squared skewness of two equal normal groups 1.8 standard deviations apart.
FLATTER_THAN_NORMAL = 2.6
#: How far below a normal's the kurtosis of a bell may be: halfway to that of an even band.
BELL_SHAPED = 0.6
#: Between the deficits of generated boxes, from 0.9, and those of faint groups, up to 0.75.
BOX_SHAPED = 0.85
#: Scanned: a figure cut in more touching pieces than this is a curve, whose pieces look like bells.
MOST_IN_SHAPE = 4
#: "Strong" evidence by Kass and Raftery, as half the difference in BIC.
BIC_NEEDED = 3
#: The valleys between two equal normal groups 2.7, 3.8 and 4.9 standard deviations apart.
SLIGHT_VALLEY = 0.8
PARTING_VALLEY = 1 / 3
EMPTY_VALLEY = 0.1
#: Scanned: the density of a deep valley as a share of its peaks; the price of a cut link.
DEEP_VALLEY = 0.5
CUT_WEIGHT = 3
#: A partition whose mean agreement with the votes is this close to the best is a runner-up.
CLOSE_VOTE = 0.02
#: The share of rows on the wrong side between two normal groups 3.5 standard deviations apart.
#: With more uncertainty than that, borders are called soft even if a valley shows.
SOFT_BORDER = 0.04

# Solutions.

#: Partitions are offered for every count up to this, and up to three of them are suggested.
MOST_OFFERED = 10
MOST_SUGGESTED = 3
#: A partition that explains less than this share of what k-means does may only cut off a tail.
LEAST_EXPLAINED = 0.75
#: A suggestion is not much use if its smallest cluster has less than this share of the rows.
USEFUL_SHARE = 0.02
#: Nor if its adjusted Rand index with an earlier suggestion is above this.
SAME_SOLUTION = 0.9

# Firmness.

#: A model that gives this share of the rows their labels back stands for the partition.
REPRODUCED = 0.9
#: The customary grades of a cluster's mean Jaccard index, after Hennig.
STABLE = 0.85
FAIRLY_STABLE = 0.75
DOUBTFUL = 0.6
DISSOLVED = 0.5
#: A cluster stands apart if no more than this share of its links leave it.
APART = 0.01
#: Rows with a smaller share of known cells are labelled, but are not evidence.
MOSTLY_KNOWN = 0.75
#: Tukey's far fence, in interquartile ranges.
FAR_FENCE = 3
