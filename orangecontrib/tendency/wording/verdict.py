"""A verdict, its clusters and the other methods' opinions, in words."""

from typing import NamedTuple

import numpy as np

from ..algorithms._verdict import Assessment
from ..algorithms._verdict.constants import (
    DOUBTFUL,
    FAIRLY_STABLE,
    HELD_OUT_NEEDED,
    HELD_OUT_WEAK,
    STABLE,
)
from ..notes import joined, plural
from .sizes import cluster_names

_FIRMNESS = (
    (STABLE, "Firm"),
    (FAIRLY_STABLE, "Fairly firm"),
    (DOUBTFUL, "Shaky"),
    (-np.inf, "Not firm"),
)


class Opinion(NamedTuple):
    method: str
    value: float
    says: str
    advice: str


def sentence(verdict: Assessment, chosen: int | None = None, smallest: str = "") -> str:
    """What the evidence supports, and the count in use if the user has `chosen` one.

    `smallest` is the size that the user asked of every cluster, such as "30 rows".
    """
    said = _finding(verdict, chosen in (None, verdict.count))
    size = f" of at least {smallest}" * bool(smallest)
    if verdict.division and chosen is None:
        return f"{said} The most useful division is into {verdict.division} segments."
    if chosen is None:
        return said
    if verdict.division and chosen > 1:
        return f"{said} Using {chosen} segments{size}, as you chose; they divide one population."
    using = f"Using {plural(chosen, 'cluster')}{size}, as you chose."
    return f"{using} The verdict: {said[0].lower()}{said[1:]}"


def is_weak(verdict: Assessment) -> bool:
    """Whether its clusters are only just beyond chance."""
    unparted = verdict.kind == "overlapping" and verdict.separate_count == 1
    return unparted and bool(verdict.held_out < HELD_OUT_WEAK)


def _finding(verdict: Assessment, in_force: bool) -> str:
    """Its clusters are named only if they are `in_force`: another count uses the same names."""
    count = verdict.count
    rivals = [other.count for other in verdict.alternatives if not other.nested][:2]
    if verdict.division and verdict.held_out < HELD_OUT_NEEDED:
        return "No evidence of clusters: the rows vary along a continuum."
    if verdict.kind == "none":
        return "No evidence of clusters" + (f"; at most a hint of {rivals[0]}." if rivals else ".")
    if verdict.confidence == "clear":
        groups = next((other.count for other in verdict.alternatives), None)
        return f"{count} clear clusters" + (
            f", which fall into {groups} groups." if groups else "."
        )
    others = joined([str(other) if other > 1 else "none" for other in rivals])
    also = f"; {others} {'is' if len(rivals) == 1 else 'are'} also plausible" if rivals else ""
    if verdict.kind == "separate":
        return f"Probably {count} separate clusters{also}."
    if is_weak(verdict):
        return f"Weak evidence of {count} overlapping clusters, with soft borders{also}."
    apart = np.array(cluster_names(count))[verdict.apart].tolist()
    if in_force and 0 < len(apart) <= min(3, count - 2):
        stand = f"{joined(apart)} {'stands' if len(apart) == 1 else 'stand'} apart"
        rest = f"the other {count - len(apart)} overlap, with soft borders"
        return f"Probably {count} clusters: {stand}, and {rest}{also}."
    return f"Probably {count} overlapping clusters, with soft borders{also}."


#: What the percentages beside "Firm" and the like are.
FIRMNESS_MEANS = "Firmness is how much of a cluster is found again in other samples of the rows."


def firmness(stability: float) -> str:
    """``Firm: 97% the same when sought again in other samples.``"""
    return (
        f"{_firmness_word(stability)}: {stability:.0%} the same when sought again in other samples."
    )


def _firmness_word(stability: float) -> str:
    return next(word for least, word in _FIRMNESS if round(stability, 2) >= least)


def cluster_rows(
    sizes: np.ndarray, in_force: Assessment, descriptions: list[str]
) -> list[tuple[str, str, str, str]]:
    """Each cluster's name, size, firmness in brief, and description."""
    firm = [f"{_firmness_word(value)} ({value:.0%})" for value in in_force.stability]
    sized = [f"{size:,}" for size in sizes]
    return list(zip(cluster_names(in_force.count), sized, firm, descriptions, strict=True))


def opinions(verdict: Assessment, blocks: int, adnc: int, hopkins: float | None) -> list[Opinion]:
    """What each method says, and how to read it. The first is the verdict's own."""
    found = [
        Opinion(
            "The verdict",
            verdict.count,
            plural(verdict.count, "cluster") if verdict.count > 1 else "no clusters",
            "Needs a gap, or a valley that recurs in rows that did not choose it.",
        ),
        Opinion(
            "Dark blocks",
            blocks,
            plural(blocks, "block"),
            "Counted in the iVAT image. Good at clean gaps; merges touching clusters.",
        ),
        Opinion(
            "ADNC",
            adnc,
            plural(adnc, "cluster"),
            "The clearest SpecVAT image, up to 10. Says 2 or more even for noise.",
        ),
    ]
    if hopkins is not None and np.isfinite(hopkins):
        advice = "0.5 is evenly spread. Higher is clumped, but one clump is enough for that."
        found.append(Opinion("Hopkins", hopkins, f"{hopkins:.2f}", advice))
    return found
