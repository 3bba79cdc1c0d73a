"""From a file to a workbook and a report, with neither Orange nor Qt."""

from dataclasses import replace
from pathlib import Path

from ..algorithms._core.compiler import small_input
from ..algorithms._core.errors import InputError
from ..columns import Place, cells_of_frame, fit_schema
from ..judging.crossing import check_crossable, default_crossing
from ..judging.judgement import Judged, Settings, default_sampling, is_small_table, judge
from ..judging.new_rows import label_new_rows
from ..judging.profiling import profile
from ..judging.rows import Rows
from ..judging.solution_tree import levels_of
from ..judging.work import Work
from ..messages import OptionError
from ..notes import plural
from ..reading import Opened, open_table
from ..reporting import NewTable, Report, check_results, write_files
from ..wording.sizes import cluster_names
from ..wording.solutions import notes_on_division
from .progress import Stages
from .request import Request
from .streams import print_finding


def write_report(request: Request, folder: Path, stages: Stages) -> None:
    """Print the verdict, and write the files."""
    check_results(folder, request.paths)
    new = request.new_path and _read_new(request.new_path, stages)
    cells = request.cells
    features = sum(field.place is Place.FEATURE for field in cells.fields.values())
    settings = Settings(default_sampling(0), request.count, min_size=request.min_size)
    with small_input(is_small_table(len(cells), features)):
        schema = fit_schema(cells, request.choices, True, stages.start("Reading the columns"))
        if request.compared:
            check_crossable(schema, request.compared)
        rows = Rows.of_schema(schema, request.distance, stages.start("Preparing the rows"))
        work = Work(stages.start("Looking for clusters"))
        judged = judge(work, rows, settings, 0, 1)
        report = _report(request, judged, settings, stages)
        if request.new_path and new:
            report = _with_new_rows(report, request.new_path, new, stages)
    done = write_files(report, folder, progress=stages.start("Writing"))
    stages.close()
    for line in done.lines:
        print(f"  {line}")


def _report(request: Request, judged: Judged, settings: Settings, stages: Stages) -> Report:
    """The verdict and the descriptions are printed as soon as they are known."""
    source = judged.source
    schema = source.schema
    assert schema is not None
    count = judged.in_force.count
    notes = request.opened.notes + judged.notes
    notes += notes_on_division(judged.verdict, judged.segments, request.count)
    stages.close()
    print_finding(f"Cluster Tendency: {judged.sentence}", notes)
    names = _names(request, count)
    describing = stages.start("Describing the clusters")
    profiled = profile(schema, judged.labels, count, source.empty, True, describing)
    crossed = default_crossing(profiled, request.compared)
    stages.close()
    if count > 1:
        for name, own in zip(names, profiled.described, strict=False):
            print(f"  {name}: {own.whole}")
        if crossed:
            print(f"  {crossed.sentences(names)[0]}")
    return Report(
        name=request.path.name,
        opened=request.opened,
        path=request.path,
        sentence=judged.sentence,
        notes=notes,
        schema=schema,
        profiled=profiled,
        cluster_names=names,
        segments=judged.segments,
        judged=judged,
        levels=levels_of(Work(stages.start("Comparing other counts")), judged, settings),
        crossed=crossed,
        command=request.command(),
    )


def _read_new(path: Path, stages: Stages) -> Opened:
    """Before the work, which a file that cannot be read would waste."""
    try:
        return open_table(path, None, stages.start(f"Reading {path.name}"))
    except InputError as error:
        raise InputError(f"In {path.name}, the file after --apply: {error}") from None


def _with_new_rows(report: Report, path: Path, opened: Opened, stages: Stages) -> Report:
    assert report.judged is not None
    labelling = stages.start("Giving the new rows their clusters")
    found = label_new_rows(report.judged, cells_of_frame(opened.frame), True, labelling)
    new = NewTable(path.name, opened, found, path)
    stages.close()
    print_finding(f"{path.name}: {new.sentence(report.cluster_names)}", new.notes)
    return replace(report, new_rows=new)


def _names(request: Request, count: int) -> list[str]:
    if request.names and len(request.names) != count:
        raise OptionError(
            f"--names gives {plural(len(request.names), 'name')} for {plural(count, 'cluster')}. "
            "Give one for each, in the order of C1, C2 and so on."
        )
    return list(request.names) or cluster_names(count)
