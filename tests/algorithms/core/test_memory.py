import pytest

from orangecontrib.tendency.algorithms._core import memory


@pytest.mark.parametrize(("limit", "capped"), [("3000000", True), ("max", False)])
def test_a_containers_limit_is_honoured(monkeypatch, tmp_path, limit, capped):
    (tmp_path / "memory.max").write_text(limit + "\n")
    (tmp_path / "memory.stat").write_text("file 1500000\nanon 1000000\n")
    monkeypatch.setattr(memory, "_CONTROL_GROUPS", [(tmp_path, "memory.max", "anon")])
    assert (memory.available_memory() == 2_000_000) == capped
