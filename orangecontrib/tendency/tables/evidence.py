"""A verdict and the other methods' opinions, in words."""

from typing import NamedTuple

import numpy as np
from Orange.data import Table

from ..algorithms.verdict import Assessment
from . import outputs
from .notes import joined, plural


class Opinion(NamedTuple):
    method: str
    value: float
    says: str
    reading: str


def sentence(verdict: Assessment) -> str:
    """``3 clear clusters.``, ``Probably 2 clusters; 4 is also plausible.`` and so on."""
    rivals = [other.count for other in verdict.alternatives if not other.nested][:2]
    if verdict.count == 1:
        return "No evidence of clusters" + (f"; at most a hint of {rivals[0]}." if rivals else ".")
    if verdict.confidence == "clear":
        groups = next((other.count for other in verdict.alternatives), None)
        return f"{verdict.count} clear clusters" + (
            f", which fall into {groups} groups." if groups else "."
        )
    others = joined([str(count) if count > 1 else "none" for count in rivals])
    also = f"; {others} {'is' if len(rivals) == 1 else 'are'} also plausible" if rivals else ""
    return f"Probably {verdict.count} clusters{also}."


def opinions(verdict: Assessment, blocks: int, adnc: int, hopkins: float | None) -> list[Opinion]:
    """What each method says, and how to read it. The first is the verdict's own."""
    found = [
        Opinion(
            "Density valleys",
            verdict.count,
            plural(verdict.count, "cluster") if verdict.count > 1 else "no clusters",
            "The verdict. Counts only gaps and valleys too deep to be chance.",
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
        reading = "0.5 is evenly spread. Higher is clumped, but one clump is enough for that."
        found.append(Opinion("Hopkins", hopkins, f"{hopkins:.2f}", reading))
    return found


def evidence_table(found: list[Opinion]) -> Table:
    methods, values, says, readings = zip(*found, strict=True)
    texts = {"Method": methods, "Says": says, "How to read it": readings}
    metas = [outputs.text(name, column) for name, column in texts.items()]
    return outputs.new_table("Evidence", [outputs.number("Value", values)], metas)
