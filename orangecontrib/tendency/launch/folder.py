"""From a folder of files to labelled Parquet and a report, on a Dask cluster."""

import argparse
import importlib.util
import logging
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..algorithms._core.errors import InputError
from ..algorithms._core.progress import cores
from ..judging.comparison import Comparison, Totals
from ..judging.new_rows import Labeller
from ..judging.profiling import profile
from ..partitioned.folders import read_folder
from ..partitioned.labelled_files import LABELLED, PartWriter, check_target
from ..partitioned.labelling import PartitionLabeller, check_choices, totals_over, whole_table_notes
from ..partitioned.sample import draw_sample
from ..reading.typed_files import opened_of_frame
from ..reporting import check_results
from ..reporting.staging import whole_folder
from . import file_flags
from .progress import Stages
from .report import Run
from .request import Request

_CONNECTING_SECONDS = 15


def write_report(options: argparse.Namespace, folder: Path, stages: Stages) -> None:
    source = options.file
    if importlib.util.find_spec("distributed") is None:
        raise InputError('A folder needs Dask. Install it with: pip install "dask[complete]"')
    check_target(folder, source)
    check_results(folder, [])
    stages.start("Connecting to the workers")
    with _cluster(options.scheduler), whole_folder(folder / LABELLED) as parts:
        reading = stages.start(f"Reading {source.name}")
        table, notes = read_folder(source, file_flags.options_of(options), reading)
        sample = draw_sample(table, 0, stages.start("Drawing a sample"))
        opened = replace(opened_of_frame(sample.frame), notes=notes)
        request = Request.of_table(options, opened, sample.cells())
        check_choices(request.choices)
        run = Run(request, stages)
        judged = run.judged
        labeller = PartitionLabeller.of(Labeller.of(judged), run.schema)

        def totals_for(comparison: Comparison) -> Totals:
            writer = PartWriter(parts, run.names)
            labelling = stages.start("Labelling all rows")
            return totals_over(table, labeller, run.schema, comparison, writer, labelling)

        count = judged.in_force.count
        empty = judged.source.empty
        profiled = profile(run.schema, judged.labels, count, empty, True, None, totals_for)
        run.announce(whole_table_notes(sample, profiled, judged))
        run.write(replace(run.report(profiled), rows_file=LABELLED), folder)
    print(f"  saved {folder / LABELLED}")


@contextmanager
def _cluster(address: str | None) -> Iterator[Any]:
    """The user's, or one on this computer that listens only to it."""
    from distributed import Client, LocalCluster

    logging.getLogger("distributed").setLevel(logging.ERROR)
    with ExitStack() as stack:
        if address is None:
            cluster = LocalCluster(
                n_workers=cores(),
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address="127.0.0.1:0",  # with None, it warns if port 8787 is taken
                scheduler_kwargs={"dashboard": False},
                local_directory=stack.enter_context(tempfile.TemporaryDirectory()),
                silence_logs=logging.ERROR,
            )
            address = stack.enter_context(cluster).scheduler_address
        try:
            client = stack.enter_context(Client(address, timeout=_CONNECTING_SECONDS))
            client.wait_for_workers(1, _CONNECTING_SECONDS)
        except (OSError, ValueError) as error:
            raise InputError(
                f"There is no Dask scheduler with workers at {address} ({error}). Check the "
                "address, or leave out --scheduler to work on this computer."
            ) from None
        yield client
