"""The command on a folder of files."""

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import adjusted_rand_score

from orangecontrib.tendency.algorithms import InputError
from orangecontrib.tendency.partitioned.folders import read_folder
from orangecontrib.tendency.partitioned.labelled_files import check_target
from orangecontrib.tendency.reading import ReadOptions
from orangecontrib.tendency.reporting.staging import whole_folder

from ..launch.running import python
from .test_estimator import sorted_table

FRAME, GROUPS = sorted_table(750)


def saved(folder, write, suffix):
    folder.mkdir()
    for number in range(3):
        write(FRAME[250 * number :][:250], folder / f"{number}{suffix}")
    return folder


def command(source, *flags, check=True):
    out = source.with_name("out")
    return python("-m", "orangecontrib.tendency", source, "--out", out, *flags, check=check)


def test_parquet_on_a_local_cluster_in_place_of_an_earlier_result(tmp_path):
    source = saved(tmp_path / "table", pd.DataFrame.to_parquet, ".parquet")
    (earlier := tmp_path / "out/clusters.parquet").mkdir(parents=True)
    FRAME.to_parquet(earlier / "part-000099.parquet")
    done = command(source, "--names", *"ABCD")
    assert "Cluster Tendency: 4 clear clusters" in done.stdout
    assert done.stderr == ""
    labelled = pd.read_parquet(earlier)
    assert list(labelled) == [*FRAME, "Cluster", "Certainty"]
    assert labelled["id"].tolist() == FRAME["id"].tolist()
    assert adjusted_rand_score(GROUPS, labelled["Cluster"]) > 0.95
    sheets = pd.read_excel(tmp_path / "out/clusters.xlsx", None)
    sizes = sheets["Profiles"].set_index("Cluster")["Size"]
    assert sizes.to_dict() == labelled["Cluster"].value_counts().to_dict()
    assert "clusters.parquet has every row" in (tmp_path / "out/report.html").read_text("utf-8")
    assert len(list(earlier.parent.iterdir())) == 3


def test_csv_on_a_given_scheduler(client, tmp_path):
    def write(frame, path):
        frame.to_csv(path, sep=";", decimal=",", index=False)

    source = saved(tmp_path / "table", write, ".csv")
    command(source, "--scheduler", client.scheduler.address, "--describe", "plan")
    assert client.run_on_scheduler(lambda dask_scheduler: dask_scheduler.n_tasks) > 0
    labelled = pd.read_parquet(tmp_path / "out/clusters.parquet")
    np.testing.assert_allclose(labelled["x1"], FRAME["x1"])
    assert adjusted_rand_score(GROUPS, labelled["Cluster"]) > 0.95


def test_a_column_is_numbers_only_if_it_is_in_every_file(tmp_path):
    (tmp_path / "a.csv").write_text("n,x,zip,late\n1,1,10115,1\n2,2,20095,2\n3,3,30159,3\n")
    (tmp_path / "b.csv").write_text("n,x,zip,late\nNA,2.5,08392,pending\n")
    frame = read_folder(tmp_path, ReadOptions())[0].compute()
    assert frame["n"].tolist() == [1, 2, 3, pd.NA]
    assert frame["x"].tolist() == [1, 2, 3, 2.5]
    assert frame.iloc[-1, 2:].tolist() == ["08392", "pending"]


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({}, "no Parquet or CSV files"),
        ({"a.csv": "x,y\n1,2\n3,4\n", "b.parquet": ""}, "both Parquet and text"),
        ({"a.csv": "x,y\n1,2\n3,4\n", "b.csv": "x,z\n1,2\n"}, "b.csv has other columns"),
        ({"a.csv": "x,y\n1,2\n3,4\n", "b.csv": "x,y\n1,2\n3,4,5\n"}, "cannot be read"),
        ({"a.csv": "A title\n\nx,y\n1,2\n3,4\n"}, "one line of column names"),
        ({"a.parquet": "not one"}, "a.parquet is no Parquet file"),
    ],
)
def test_a_folder_that_is_no_table_is_refused(tmp_path, files, words):
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=words):
        read_folder(tmp_path, ReadOptions())


def test_results_never_replace_the_users_own_files(tmp_path):
    with pytest.raises(InputError, match="among the files"):
        check_target(tmp_path / "out", tmp_path)
    (tmp_path / "clusters.parquet").mkdir()
    (tmp_path / "clusters.parquet/mine.parquet").touch()
    with pytest.raises(InputError, match="no result of an earlier run"):
        check_target(tmp_path, tmp_path / "table")


def test_a_run_that_fails_leaves_the_earlier_result(tmp_path):
    (target := tmp_path / "clusters.parquet").mkdir()
    (target / "earlier").touch()

    def fail():
        with whole_folder(target) as parts:
            (parts / "later").touch()
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fail()
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["clusters.parquet", "earlier"]
