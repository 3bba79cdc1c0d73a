"""A generated customer export with three segments, and one column of most kinds."""

import numpy as np
import pandas as pd

_WORDS = ["late", "box", "kind", "staff", "slow", "great", "price", "never", "again", "fine"]


def customers(rows=300, seed=0):
    """The table, and each row's segment. Most of the last segment has left."""
    rng = np.random.default_rng(seed)
    segments = rng.choice(3, rows, p=[0.45, 0.33, 0.22])
    plans = np.where(rng.random(rows) < 0.8, segments, rng.integers(3, size=rows))
    frame = pd.DataFrame(
        {
            "Customer": [f"K-{1000 + row}" for row in range(rows)],
            "Gender": rng.choice(["F", "M"], rows),
            "Age": rng.normal(np.array([25, 45, 66])[segments], 3).round(),
            "Spend": rng.normal(np.array([40, 110, 70])[segments], 6).round(2),
            "Visits": rng.normal(np.array([30, 32, 8])[segments], 2).round(1),
            "Plan": np.array(["basic", "family", "senior"])[plans],
            "Comment": [" ".join(rng.choice(_WORDS, 6)) for _ in range(rows)],
            "Churn": np.where(rng.random(rows) < np.where(segments == 2, 0.7, 0.08), "Yes", "No"),
        }
    )
    frame.loc[rng.choice(rows, rows // 30), "Visits"] = np.nan
    return frame, segments
