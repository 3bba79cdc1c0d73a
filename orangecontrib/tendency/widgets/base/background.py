"""The one way to run work in the background."""

import threading
from typing import Any

from Orange.widgets.settings import Setting
from Orange.widgets.utils.concurrent import ConcurrentMixin, ConcurrentWidgetMixin, TaskState

from ...algorithms._core.cache_folder import is_writable
from ...algorithms._core.compiler import observe_compiling, small_input
from ...judging.work import Job, Work

_COMPILING = {
    True: "Compiling for this computer; this happens only once…",
    False: "Compiling for this computer. The cache folder cannot be written, so this will recur…",
}


class Background(ConcurrentWidgetMixin):
    """Runs one job at a time. A job must not touch the widget: it gets its settings beforehand."""

    verdict_as_version_2 = Setting(False, schema_only=True)  # until the user asks for a new one

    def __init__(self) -> None:
        ConcurrentWidgetMixin.__init__(self)
        self._stages: dict[str, tuple[object, Any]] = {}
        self._turn = threading.Lock()  # a job and a sequel share the stages

    def forget_stages(self, *names: str) -> None:
        """Forget these stages, or all. A job that is still winding down keeps its own."""
        kept = dict(self._stages) if names else {}
        self._stages = {name: stage for name, stage in kept.items() if name not in names}

    def stage_result(self, name: str) -> Any:
        """That of the last job; None if it did not get so far."""
        return self._stages.get(name, (None, None))[1]

    def run(self, job: Job) -> None:
        """Start `job` in place of any running one. It ends in `succeeded` or `failed`."""
        self.run_on(self, job)

    def run_on(self, worker: ConcurrentMixin, job: Job) -> None:
        """On a `Sequel`, the widget does not look busy. Cancel that before the next job."""
        small = self.has_small_input()
        worker.start(_guarded, job, self._stages, self._turn, small, self.verdict_as_version_2)

    def run_apart(self, job: Job) -> None:
        """As `run`, for a job that uses no stages, and so need not wait for a `Sequel`."""
        self.start(_guarded, job, {}, threading.Lock(), self.has_small_input(), False)

    def has_small_input(self) -> bool:
        """Whether it is not worth compiling for."""
        raise NotImplementedError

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


def _guarded(
    job: Job,
    stages: dict[str, tuple[object, Any]],
    turn: threading.Lock,
    small: bool,
    as_version_2: bool,
    state: TaskState,
) -> list[Any]:
    def progress(share: float) -> bool:
        state.set_progress_value(100 * share)
        return state.is_interruption_requested()

    def compiling(busy: bool) -> None:
        state.set_status(_COMPILING[is_writable()] if busy else "")

    try:
        with turn, small_input(small), observe_compiling(compiling):
            result = job(Work(progress, state.set_partial_result, stages, as_version_2))
    except Exception as error:  # the widget shows it, or raises it again
        result = error
    return [None if state.is_interruption_requested() else result]
