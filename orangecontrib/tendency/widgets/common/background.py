"""The one way to run work in the background."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from Orange.widgets.utils.concurrent import ConcurrentWidgetMixin, TaskState

from ...algorithms.compiler import observe_compiling
from ...algorithms.work import Cancelled, Progress, part

T = TypeVar("T")

COMPILING = "Compiling for this computer; this happens only once…"


class Work:
    """What a job may use on the worker thread: remembered stages, progress and previews."""

    def __init__(self, stages: dict[str, tuple[Hashable, Any]], state: TaskState) -> None:
        self._stages, self._state = stages, state

    def stage(
        self, name: str, key: Hashable, compute: Callable[[Progress], T], start: float, stop: float
    ) -> T:
        """The result of `compute`, which runs only if `key` differs from the last for `name`.

        The stage takes the progress bar from `start` to `stop`.
        """
        if name not in self._stages or self._stages[name][0] != key:
            self._stages.pop(name, None)  # free the old result before making the new
            if self.progress(start):
                raise Cancelled
            self._stages[name] = key, compute(part(self.progress, start, stop))
        return self._stages[name][1]

    def progress(self, share: float) -> bool:
        self._state.set_progress_value(100 * share)
        return self._state.is_interruption_requested()

    def preview(self, value: Any) -> None:
        """Hand an intermediate result to the widget's `on_partial_result`."""
        self._state.set_partial_result(value)


Job = Callable[[Work], Any]


class Background(ConcurrentWidgetMixin):
    """Runs one job at a time. A job must not touch the widget: it gets its settings beforehand."""

    def __init__(self) -> None:
        ConcurrentWidgetMixin.__init__(self)
        self._stages: dict[str, tuple[Hashable, Any]] = {}

    def forget_stages(self, *names: str) -> None:
        """Forget these stages, or all. A job that is still winding down keeps its own."""
        kept = dict(self._stages) if names else {}
        self._stages = {name: stage for name, stage in kept.items() if name not in names}

    def run(self, job: Job) -> None:
        """Start `job` in place of any running one. It ends in `succeeded` or `failed`."""
        self.start(_guarded, job, self._stages)

    def succeeded(self, result: Any) -> None:
        raise NotImplementedError

    def failed(self, error: Exception) -> None:
        raise NotImplementedError

    def on_done(self, box: list[Any]) -> None:
        # Orange keeps every task's future for the life of the widget, so take the result out.
        result = box.pop()
        try:
            (self.failed if isinstance(result, Exception) else self.succeeded)(result)
        except Exception:
            self.cancel()  # or the widget would look busy for ever, and hold up the workflow
            raise

    def on_partial_result(self, result: Any) -> None:
        """Only the widgets that preview need this."""


def _guarded(job: Job, stages: dict[str, tuple[Hashable, Any]], state: TaskState) -> list[Any]:
    try:
        with observe_compiling(lambda busy: state.set_status(COMPILING if busy else "")):
            result = job(Work(stages, state))
    except Exception as error:  # the widget shows it, or raises it again
        result = error
    return [None if state.is_interruption_requested() else result]
