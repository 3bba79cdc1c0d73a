"""Each stage of the verdict has a case that it mends."""

import pytest

from ...benchmarks.stages import STAGES, replaced, score


@pytest.mark.parametrize("name", STAGES)
def test_a_case_is_right_with_the_stage_and_wrong_without(name):
    family, seed, without = STAGES[name]
    whole = score(family, seed)
    assert whole > 0.6
    with replaced(without):
        assert score(family, seed) < whole - 0.3
