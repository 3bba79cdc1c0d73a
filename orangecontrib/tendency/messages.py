"""A named message for each cause. The widgets show each as an Orange message of the same name."""

import difflib
from collections.abc import Collection

from .algorithms._core.checks import listing
from .algorithms._core.errors import InputError, SimilarityError, TooLargeError
from .notes import Notes


class TableError(InputError):
    """A table or matrix cannot be used; `cause` names one of `Errors`."""

    cause = "invalid_value"


class OptionError(InputError):
    """An argument or a flag names something that does not exist, or contradicts another."""


def check_name(name: str, names: Collection[str], noun: str) -> None:
    """Refuse a `name` that is not among `names`, and offer the nearest that are."""
    if name in names:
        return
    folded = {each.casefold(): each for each in names}
    nearest = difflib.get_close_matches(name.casefold(), folded)
    nearest += [each for each in folded if name.casefold() in each and each not in nearest]
    if nearest:
        remedy = f"Did you mean {' or '.join(repr(folded[each]) for each in nearest[:3])}?"
    else:
        remedy = f"Choose among {listing([repr(each) for each in names], 25)}."
    raise OptionError(f"There is no {noun} {name!r}. {remedy}")


class Message:
    def __init__(self, text: str) -> None:
        self.text, self.name = text, ""

    def __set_name__(self, _owner: type, name: str) -> None:
        self.name = name


class ErrorMessage(Message):
    def __call__(self, *values: object) -> TableError:
        error = TableError(self.text.format(*values))
        error.cause = self.name
        return error


class MisreadMessage(ErrorMessage):
    """The file was misread. The user may overrule this."""


class WarningMessage(Message):
    def __call__(self, *values: object, when: object = True) -> Notes:
        return Notes(causes=((self.name, self.text.format(*values)),) if when else ())


class Errors:
    """Each gives an exception to raise."""

    no_rows = ErrorMessage(
        "The data has no rows. Check the filter or selection before this widget."
    )
    no_features = ErrorMessage(
        "The data has no features to compare, only a class, meta columns or text. "
        "Under Columns, give some the role “use”."
    )
    wrong_kind = ErrorMessage("'{}' cannot be of the kind “{}”: {}. Choose another kind.")
    wrong_role = ErrorMessage("'{}' cannot be the {}: {}. Mend it, or choose another column.")
    several_holders = ErrorMessage("Only one column can be the {}. Choose among {}.")
    units_in_parts = ErrorMessage(
        "Orange passes a table of {:,} rows or more on in parts, which would split its units. "
        "Connect the Units output of a Cluster Tendency that has read those rows instead."
    )
    infinite_cell = ErrorMessage("'{}' is infinite in row {}. Make it a number or a missing value.")
    all_missing = ErrorMessage("Every cell is missing. Check that the file was read as numbers.")
    too_few_numbers = ErrorMessage(
        "{} distance needs more numeric columns than this data has. "
        "Choose a Euclidean or Manhattan distance."
    )
    sparse_data = ErrorMessage(
        "{} distance needs dense data. Choose Euclidean, Manhattan or Cosine."
    )
    no_numbers = ErrorMessage(
        "coVAT needs numeric or yes/no columns. For categorical data, use CDCS."
    )
    no_categories = ErrorMessage("The data has no categorical features. {}")
    no_repeated_values = ErrorMessage(
        "Every column is constant or different in most rows. Add columns with repeated values."
    )
    no_shared_features = ErrorMessage(
        "The two tables must have rows, and features of the same name and type. "
        "Match them in Edit Domain, or disconnect Second Data."
    )
    no_groups = ErrorMessage(
        "The data has no categorical column of groups. "
        "Connect the Data output of Cluster Tendency or of another clustering widget."
    )
    empty_groups = ErrorMessage("'{}' is missing in every row. Choose another column of groups.")
    groups_within_units = ErrorMessage(
        "'{}' differs between the rows of a unit. Choose another column of groups, "
        "or, under Columns, give the unit another role."
    )
    too_many_groups = ErrorMessage(
        "'{}' has {:,} different values, and the limit is {}. Choose another column of groups."
    )
    too_few_for_size = ErrorMessage(
        "{} of at least {} cannot be made from {}. Ask for fewer clusters, or smaller ones."
    )
    new_rows_lack_columns = ErrorMessage(
        "The new rows lack {}, or hold no known value there. "
        "Give them the columns that the clusters came from."
    )
    new_rows_by_distances = ErrorMessage(
        "Clusters that were made from Distances cannot take new rows. Cluster the Data itself."
    )
    empty_matrix = ErrorMessage("The distance matrix is empty. Check the data before this widget.")
    out_of_memory = ErrorMessage(
        "There is not enough memory. Close other programs, or use a sample."
    )
    garbled_names = MisreadMessage(
        "The column names are garbled, as when a UTF-16 file is read as another encoding. "
        "Open the file with Spreadsheet, or set the encoding in CSV File Import."
    )
    wrong_delimiter = MisreadMessage(
        "Several columns were read as one, '{}'. "
        "Open the file with Spreadsheet, or choose the delimiter in CSV File Import."
    )
    lost_columns = MisreadMessage(
        "Only {} read, under '{}'. If that is a title or an export line above the header, "
        "open the file with Spreadsheet, or skip those lines in CSV File Import."
    )
    emptied_column = MisreadMessage(
        "The cells under '{}' were lost, as when several lines stand above the column names. "
        "Open the file with Spreadsheet, or skip those lines in CSV File Import."
    )
    false_dates = MisreadMessage(
        "{} came as dates, as numbers with a decimal comma can. "
        "If they are numbers, open the file with Spreadsheet, "
        "or set the decimal separator in CSV File Import."
    )
    mixed_units = MisreadMessage("'{}' mixes units: {}. Convert its cells to one of them.")
    ambiguous_comma = MisreadMessage(
        "In '{}', the comma of values like '{}' may part thousands or be a decimal mark. "
        "Choose the decimal mark in Spreadsheet (--decimal), or the separators in CSV File Import."
    )
    # Worded by `algorithms`.
    invalid_value = ErrorMessage("{}")
    similarities = ErrorMessage("{}")
    too_large = ErrorMessage("{}")


def cause_of(error: InputError) -> str:
    """The name in `Errors` under which to show `error`."""
    if isinstance(error, TableError):
        return error.cause
    kinds = {SimilarityError: Errors.similarities, TooLargeError: Errors.too_large}
    return kinds.get(type(error), Errors.invalid_value).name


class Warnings:
    """Each gives `Notes` to add."""

    # Of a table.
    misread_file = WarningMessage("{}")
    perhaps_title = WarningMessage(
        "Row 1 looks like column names. If '{}' is part of a title, columns may have been lost: "
        "open the file with Spreadsheet, or skip that line in CSV File Import."
    )
    numbers_as_text = WarningMessage("Used as it came, though these hold numbers as text: {}.")
    measured_without = WarningMessage(
        "These distances did not take {} as numbers, because they came as text. "
        "Connect the Data itself, and they will be read."
    )
    not_numbers = WarningMessage("In '{}', these are not numbers, and count as missing: {}.")
    partly_numbers = WarningMessage(
        "'{}' is not used as numbers, because many of its cells are text, such as '{}'."
    )
    assumed_comma = WarningMessage(
        "The comma of '{}' in '{}' was taken as {}, to suit the other columns."
    )
    empty_rows = WarningMessage("No values to go by in {}, so no cluster is given.")
    straight_liners = WarningMessage(
        "{} give the same answer to every question, as careless respondents do, and were not taken "
        "as evidence of clusters: {}."
    )
    totals = WarningMessage("{} looks like a line of totals, so no cluster is given.")
    blank_weights = WarningMessage("'{}' has no number in {}, which therefore count for nothing.")
    blank_units = WarningMessage("'{}' is blank in {}, which therefore get no cluster.")
    missing_code = WarningMessage(
        "{} in {} is likely a code for “missing”, and was treated so. "
        "If it is a real value, keep it under Columns."
    )
    codes_in_use = WarningMessage(
        "{} seems to hold a code for “missing”, which this distance takes for a number. "
        "Choose the Automatic distance, or make those cells blank."
    )
    extreme_cells = WarningMessage(
        "Far from the rest of the column, so treated as missing: {}. "
        "If that is no typo, keep it under Columns."
    )
    no_column_used = WarningMessage(
        "No column is in use, so all rows count as equal. Under Columns, give some the role “use”."
    )
    row_numbers = WarningMessage(
        "{} seems only to number the rows, yet counts in the distances. "
        "Under Columns, give it the role “ignore”."
    )
    unrelated_in_use = WarningMessage(
        "Used by your choice, though the other columns hardly predict them: {}. Any column with "
        "few values divides the rows, so the clusters may be no more than its values."
    )
    identifiers = WarningMessage(
        "Set aside because most rows have a value of their own, like an ID: {}."
    )
    dominant_column = WarningMessage(
        "'{}' varies so much more than the other columns that it alone decides the result. "
        "Normalize the columns to give each a say."
    )
    dwarfing_column = WarningMessage(
        "The values of '{}' dwarf all others, so by {} distance the rows hardly differ. "
        "Leave it out, or choose the Automatic distance."
    )
    mostly_equal = WarningMessage(
        "Ignored because most of their values are equal: {}. "
        "Use a Euclidean distance to include them."
    )
    ignored_by_distance = WarningMessage("{} distance ignores {}.")
    undefined_distance = WarningMessage(
        "{} distance is undefined for rows whose values are all {} ({}); they count as unrelated "
        "to all others. Remove them or choose another distance."
    )
    ignored_categories = WarningMessage("Categorical columns are ignored: {}.")
    unshared_columns = WarningMessage("Only in one table, so ignored: {}.")

    # Of a matrix. The first three are worded by `algorithms`.
    asymmetric = WarningMessage("{}")
    nonzero_diagonal = WarningMessage("{}")
    zero_row = WarningMessage("{}")
    blank_distance = WarningMessage(
        "The distance between {} and {} is 0, yet they differ in their distances to others. "
        "If the file's cell is blank, fill it in."
    )
    other_columns = WarningMessage(
        "The rows and the columns of the matrix have different labels ({}), and were paired by "
        "position. Check that they are the same things."
    )
    data_ignored = WarningMessage(
        "Data is ignored: its rows are not those of Distances. Disconnect one of them."
    )
    paired_by_position = WarningMessage(
        "No names in Data match those of Distances, so their rows were paired by position. "
        "Check that both are in the same order."
    )
    two_pairings = WarningMessage(
        "Rows were matched with the distances by {}, but {} would match them otherwise. "
        "Remove the wrong column in Select Columns."
    )
    unmatched_rows = WarningMessage("Only in {}, so not clustered: {}.")

    # Of new rows.
    new_rows_refused = WarningMessage("{}")  # an error that leaves the clusters as they are
    new_rows_lack = WarningMessage(
        "The new rows lack {}, or hold no known value there. The other columns decide."
    )
    new_values = WarningMessage(
        "The new rows have values that the clustered ones did not, which count as blank: {}."
    )
    new_extremes = WarningMessage(
        "In the new rows, these look like typos or codes for “missing”, and count as blank: {}."
    )
    new_rows_empty = WarningMessage("No values to go by in new {}, so no cluster is given.")

    # Of a result.
    few_rows = WarningMessage(
        "With fewer than {} {}s, no pattern can be told from chance. iVAT still shows the gaps."
    )
    fewer_clusters = WarningMessage("{}")  # than were asked for; each method words its own limit
    tied_cut = WarningMessage(
        "Several gaps between {}s are equally wide, so this is one of several equally good cuts. "
        "Try another number of clusters."
    )
    last_image = WarningMessage(
        "The clearest image is the last one tried. "
        "Raise 'Try up to' above {} to see if there are more clusters."
    )
    not_converged = WarningMessage(
        "Stopped after {:,} steps, still improving. Start from the current layout to go on."
    )
    selection_lost = WarningMessage(
        "The saved selection was of clusters that this version draws differently. "
        "Select the rows again."
    )
