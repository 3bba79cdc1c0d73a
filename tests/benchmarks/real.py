"""The verdict and the suggested solutions on real tables. Every third table is set apart.

The others were looked at while the test on held-out rows and the suggestions were designed.
"""

import warnings

import numpy as np
import pandas as pd
from sklearn.metrics import adjusted_rand_score

from orangecontrib.tendency import ClusterTendency

from .measuring import row
from .reference import data_folder


def scores(path):
    """Whether clusters are claimed; and the ARI of the verdict, of the first suggestion, of the
    best of three, and with the count typed.
    """
    frame = pd.read_csv(path)
    classes = frame.pop("class") if "class" in frame else None
    model = ClusterTendency().fit(frame)
    found = [float(model.kind_ != "none")]
    if classes is not None:
        count = classes.nunique()
        solutions = model.solutions_
        typed = (
            solutions[count] if count in solutions else ClusterTendency(count).fit_predict(frame)
        )
        suggested = [adjusted_rand_score(classes, solutions[k]) for k in model.suggested_]
        verdict, typed = (adjusted_rand_score(classes, each) for each in (model.labels_, typed))
        found += [verdict, suggested[0], max(suggested), typed]
    row(path.name.split(".")[0][:23], model.kind_, model.n_clusters_, *found[1:])
    return found


def main(real):
    for name in ("single", "groups", "published"):
        row(name, "kind", "count", "verdict", "first", "of three", "typed")
        paths = [path for path in sorted((real / name).iterdir()) if path.name != "index.csv"]
        found = np.array([scores(path) for path in paths])
        apart = np.arange(len(paths)) % 3 == 2
        for title, own in (
            ("all", found),
            ("in design", found[~apart]),
            ("set apart", found[apart]),
        ):
            claimed = f"{own[:, 0].sum():.0f} of {len(own)}"
            row(title, "claimed in", claimed, *own[:, 1:].mean(axis=0))


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    main(data_folder(__doc__) / "real")
