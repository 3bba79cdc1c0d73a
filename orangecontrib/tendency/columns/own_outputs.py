"""Knowing our own output columns again, also in a file, where they have lost their mark."""

import re

from .cells import Cells

_NUMBERED = re.compile(r" \(\d+\)$")  # as in "Cluster (1)"
_CLUSTER_VALUE = re.compile(r"C\d+|Outlier")
#: Nobody else names a column so.
_DISTINCTIVE = re.compile(
    r"VAT position|Join distance|S-cluster|Sammon-[xyz]|Sammon error|Unlike any cluster"
)
#: These are ours only beside others of ours.
_ORDINARY = re.compile(r"Certainty|Confidence|Selected|Sampled|Spectral \d+|P\(.+\)")


def own_outputs(cells: Cells) -> set[str]:
    """The names of the columns that one of our widgets, or the command, added to the table."""
    stems = {name: _NUMBERED.sub("", name) for name in cells.fields}
    has_certainty = "Certainty" in stems.values()
    ours: set[str] = set()
    for name, field in cells.fields.items():
        numbered = field.coded and all(map(_CLUSTER_VALUE.fullmatch, field.levels))
        clusters = stems[name] == "Cluster" and (numbered or has_certainty)
        follows = ours and _ORDINARY.fullmatch(stems[name])
        if field.ours or clusters or follows or _DISTINCTIVE.fullmatch(stems[name]):
            ours.add(name)
    return ours
