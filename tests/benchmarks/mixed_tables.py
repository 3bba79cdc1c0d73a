"""Generated tables of any size: ``python -m tests.benchmarks.mixed_tables ROWS COLUMNS FILE``."""

import sys

import numpy as np
import pandas as pd

GROUPS = 4
BLANK_SHARE = 0.03
LEVELS = {
    "region": ["north", "south", "east", "west"],
    "plan": ["basic", "plus", "premium"],
    "channel": ["shop", "web", "phone", "agent", "mail"],
    "member": ["yes", "no"],
}


def mixed_table(rows, columns, seed=0):
    """An identifier, `columns` of numbers and four categories; and each row's planted group."""
    random = np.random.default_rng(seed)
    groups = random.integers(GROUPS, size=rows)
    numbers = 3 * random.normal(size=(GROUPS, columns))[groups] + random.normal(
        size=(rows, columns)
    )
    numbers[random.random(numbers.shape) < BLANK_SHARE] = np.nan
    table = pd.DataFrame(numbers.round(3), columns=[f"x{place + 1}" for place in range(columns)])
    table.insert(0, "id", [f"C{row + 1:07}" for row in range(rows)])
    for name, levels in LEVELS.items():
        codes = np.where(random.random(rows) < 0.7, groups, random.integers(60, size=rows))
        codes = np.where(random.random(rows) < BLANK_SHARE, -1, codes % len(levels))
        table[name] = pd.Categorical.from_codes(codes, levels)
    return table, groups


if __name__ == "__main__":
    mixed_table(int(sys.argv[1]), int(sys.argv[2]))[0].to_csv(sys.argv[3], index=False)
