"""How a result was reached, in a paragraph that an analyst can quote."""

from ..columns import Role, Schema
from ..notes import plural, quoted

_MOST_NAMED = 12

#: What each kind of verdict means.
MEANINGS = {
    "separate": "Few rows lie between these groups, far fewer than chance would leave.",
    "overlapping": "These rows are not one population, but many lie between the groups, so the "
    "borders are soft and the number of groups is a best guess.",
    "none": "These rows look like one population. They can be cut into segments, which may be "
    "useful, but whose borders are a matter of choice. More rows, or other columns, might still "
    "show groups.",
}


def formed(schema: Schema, distance: str, judged: int, typed: bool) -> str:
    """`distance` is its name for users; "" if distances were given. `judged` counts the rows."""
    used = [column.name for column in schema.having(Role.USE)]
    cases = plural(len(schema.cells), schema.noun)
    if not distance:
        measured = f"The distances between the {cases} were given."
    elif distance.lower() == "automatic":
        measured = (
            f"The {cases} were compared on {plural(len(used), 'column')} "
            f"({quoted(used, _MOST_NAMED)}), which were scaled to count alike; blanks were filled "
            "from similar rows."
        )
    else:
        measured = (
            f"The {cases} were compared on {plural(len(used), 'column')} "
            f"({quoted(used, _MOST_NAMED)}), by the distance “{distance}”."
        )
    sample = (
        f"The clusters were sought in a sample of {judged:,}, and the others joined the nearest."
    )
    sentences = [
        measured,
        sample * (judged < len(schema.cells)),
        "Several clustering methods proposed divisions. One counts as natural groups only if a gap "
        "parts them, or a thinning that recurs in rows that had no part in choosing it.",
        "The number of clusters in use was chosen by the analyst." * typed,
        "Firmness is how much of a cluster was found again in random parts of the data.",
    ]
    return " ".join(filter(None, sentences))


PARTITIONED = (
    "A random sample of the table formed the clusters, and every row was then given one of them. "
    "Sizes and the comparison's figures are of all rows. Descriptions, rules and tests rest on the "
    "sample, which was treated as follows."
)
FORMED_ELSEWHERE = "The groups came with the table, so nothing here shows them to be natural ones."
COMPARED = (
    "The comparison gives means and shares of the cells that are neither blank nor treated as "
    "such. Its effect is η for "
    "numbers and Cramér's V for categories, each less what chance would give. In a describing "
    "column, each cluster was tested against the other rows by a permutation test of ranks, or of "
    "each value's count, with Bonferroni's correction within the column and Holm's across columns."
)
