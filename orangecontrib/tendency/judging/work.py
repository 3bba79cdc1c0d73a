"""What a job may use while it runs: remembered stages, progress and previews."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from ..algorithms._core.progress import Progress, part, report

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Work:
    """`preview` takes an intermediate result. `stages` may be left from an earlier job.

    With `as_version_2`, verdicts are reached as in the workflow's own format version.
    """

    progress: Progress = None
    preview: Callable[[Any], Any] = lambda _: None
    stages: dict[str, tuple[object, Any]] = field(default_factory=dict)
    as_version_2: bool = False

    def stage(
        self, name: str, key: object, compute: Callable[[Progress], T], start: float, stop: float
    ) -> T:
        """The result of `compute`, which runs only if `key` differs from the last for `name`.

        The stage takes the progress bar from `start` to `stop`.
        """
        if name not in self.stages or self.stages[name][0] != key:
            self.stages.pop(name, None)  # free the old result before making the new
            report(self.progress, start)
            self.stages[name] = key, compute(part(self.progress, start, stop))
        return self.stages[name][1]

    def previewing(self, make: Callable[[], Any]) -> "Work":
        """The same work, which previews what `make` gives only once a stage has to be run."""
        unsent = [make]

        def progress(share: float) -> object:
            while unsent:
                self.preview(unsent.pop()())
            return self.progress is not None and self.progress(share)

        return replace(self, progress=progress)


Job = Callable[[Work], Any]
