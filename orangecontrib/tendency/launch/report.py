"""From a file to a workbook and a report, with neither Orange nor Qt."""

from pathlib import Path

from ..algorithms._core.compiler import small_input
from ..algorithms._core.errors import InputError
from ..columns import Schema, cells_of_frame, fit_schema
from ..judging.crossing import check_crossable, default_crossing
from ..judging.judgement import Judged, Settings, default_sampling, is_small_table, judge
from ..judging.new_rows import label_new_rows
from ..judging.profiling import Profiled, profile
from ..judging.rows import Rows
from ..judging.solution_tree import levels_of
from ..judging.work import Work
from ..messages import OptionError
from ..notes import Notes, plural
from ..reading import Opened, open_table
from ..reading.texts import release_memory
from ..reporting import NewTable, Report, check_results, write_files
from ..wording.sizes import cluster_names, with_names
from ..wording.solutions import notes_on_division
from .progress import Stages
from .request import Request
from .streams import print_finding

#: Of more rows than this, the prepared points take more memory than the verdict on their sample.
_MOST_ROWS_IN_MEMORY = 200_000


def write_report(request: Request, folder: Path, stages: Stages) -> None:
    """Print the verdict, and write the files."""
    check_results(folder, request.paths)
    cells = request.cells
    with small_input(is_small_table(len(cells))):
        run = Run(request, stages)
        judged = run.judged
        run.announce(judged.notes)
        describing = stages.start("Describing the clusters")
        count = judged.in_force.count
        profiled = profile(run.schema, judged.labels, count, judged.source.empty, True, describing)
        run.write(run.report(profiled), folder)


class Run:
    """It reaches the verdict as it is made. Each further step prints what it finds."""

    def __init__(self, request: Request, stages: Stages) -> None:
        self.request = request
        self.stages = stages
        self.settings = Settings(default_sampling(0), request.count, min_size=request.min_size)
        self.new_rows = self._read_new_rows()  # before the work, which a bad file would waste
        self.judged = self._judge()
        self.names = self._names()
        self.notes = Notes()

    @property
    def schema(self) -> Schema:
        assert self.judged.source.schema is not None
        return self.judged.source.schema

    @property
    def sentence(self) -> str:
        return with_names(self.judged.sentence, self.names)

    def announce(self, notes: Notes) -> None:
        """The verdict, with these `notes` on it."""
        judged = self.judged
        self.notes = self.request.opened.notes + notes
        self.notes += notes_on_division(judged.verdict, judged.segments, self.request.count)
        self.stages.close()
        print_finding(f"Cluster Tendency: {self.sentence}", self.notes)

    def report(self, profiled: Profiled) -> Report:
        request = self.request
        crossed = default_crossing(profiled, request.compared)
        self.stages.close()
        if len(self.names) > 1:
            for name, own in zip(self.names, profiled.described, strict=False):
                print(f"  {name}: {own.whole}")
        if crossed:
            print(f"  {crossed.sentences(self.names)[0]}")
        new_table = self._new_table()
        solving = Work(self.stages.start("Comparing other counts"))
        return Report(
            name=request.path.resolve().name,
            opened=request.opened,
            path=request.path,
            sentence=self.sentence,
            notes=self.notes,
            schema=self.schema,
            profiled=profiled,
            cluster_names=self.names,
            segments=self.judged.segments,
            judged=self.judged,
            levels=levels_of(solving, self.judged, self.settings),
            crossed=crossed,
            new_rows=new_table,
            command=request.command(),
        )

    def write(self, report: Report, folder: Path) -> None:
        release_memory()
        saved = write_files(report, folder, progress=self.stages.start("Writing"))
        self.stages.close()
        for line in saved.lines:
            print(f"  {line}")

    def _judge(self) -> Judged:
        request = self.request
        start = self.stages.start
        schema = fit_schema(request.cells, request.choices, True, start("Reading the columns"))
        if request.compared:
            check_crossable(schema, request.compared)
        rows = Rows.of_schema(schema, request.distance, start("Preparing the rows"))
        if len(rows.space) > _MOST_ROWS_IN_MEMORY:
            rows = rows.with_points_on_disk()
        return judge(Work(start("Looking for clusters")), rows, self.settings, 0, 1)

    def _names(self) -> list[str]:
        names = self.request.names
        count = self.judged.in_force.count
        if names and len(names) != count:
            raise OptionError(
                f"--names gives {plural(len(names), 'name')} for {plural(count, 'cluster')}. "
                "Give one for each, in the order of C1, C2 and so on."
            )
        return list(names) or cluster_names(count)

    def _read_new_rows(self) -> Opened | None:
        if (path := self.request.new_path) is None:
            return None
        try:
            return open_table(path, None, self.stages.start(f"Reading {path.name}"))
        except InputError as error:
            raise InputError(f"In {path.name}, the file after --apply: {error}") from None

    def _new_table(self) -> NewTable | None:
        path = self.request.new_path
        if path is None or self.new_rows is None:
            return None
        labelling = self.stages.start("Giving the new rows their clusters")
        found = label_new_rows(self.judged, cells_of_frame(self.new_rows.frame), True, labelling)
        new = NewTable(path.name, self.new_rows, found, path)
        self.stages.close()
        print_finding(f"{path.name}: {new.sentence(self.names)}", new.notes)
        return new
