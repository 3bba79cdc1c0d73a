import pytest
from distributed import Client, LocalCluster


@pytest.fixture
def client(tmp_path):
    """Two worker processes on loopback."""
    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": tmp_path}
    with LocalCluster(2, threads_per_worker=1, **options) as cluster, Client(cluster) as connected:
        yield connected
