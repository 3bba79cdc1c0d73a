"""Each stage of the verdict has a case that it mends."""

import pytest

from ...benchmarks.stages import STAGES, with_and_without


@pytest.mark.parametrize("name", STAGES)
def test_a_case_is_right_with_the_stage_and_wrong_without(name):
    whole, without = with_and_without(name, STAGES[name].seed)
    assert whole > 0.6
    assert without < whole - 0.3
