"""The one place that compiles.

Kernels are serial and release the GIL; `progress.in_chunks` spreads them over the cores. None uses
``parallel=True``: under numba's workqueue layer, two threads inside such kernels abort the process,
and two widgets computing at once is normal.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, update_wrapper
from typing import Any

import numpy as np

from .cache_folder import cache_folder

# Lets sums vectorise, while NaN and infinity keep their meaning.
_RELAXED_MATH = {"reassoc", "contract", "nsz", "arcp"}

_lock = threading.Lock()
_small: ContextVar[bool] = ContextVar("small", default=False)
_observer: ContextVar[Callable[[bool], None] | None] = ContextVar("observer", default=None)


class Kernel:
    """A function that numba compiles on its first call.

    Importing numba takes 0.4 s and the Canvas imports every widget at start, so even the import
    waits for that call. Within `small_input`, its NumPy `fallback` runs instead, if it has one.
    """

    def __init__(self, function: Callable[..., Any], relaxed: bool) -> None:
        update_wrapper(self, function)
        self.interpreted = function
        self._fallback: Callable[..., Any] | None = None
        self._relaxed = relaxed
        self._dispatcher: Any = None

    def __call__(self, *args: Any) -> Any:
        if self._fallback and _small.get() and not self._is_ready():
            return self._fallback(*args)
        return (self._dispatcher or self._load())(*args)

    def fallback(self, function: Callable[..., Any]) -> Callable[..., Any]:
        """Decorates a function that does the same without numba."""
        self._fallback = function
        return function

    def _is_ready(self) -> bool:
        """Whether compiled code is at hand, and may replace the fallback.

        Relaxed sums round otherwise than NumPy's, and no result may depend on earlier work.
        """
        return not self._relaxed and bool(getattr(self._dispatcher, "overloads", None))

    @property
    def _numba_type_(self) -> Any:
        """What numba sees when one kernel calls another."""
        return self._load()._numba_type_

    def _load(self) -> Any:
        """numba's dispatcher, which compiles each signature or takes it from our cache."""
        with _lock:
            if self._dispatcher is None:
                options = {
                    "nogil": True,
                    "error_model": "numpy",
                    "no_cfunc_wrapper": True,
                    "fastmath": _RELAXED_MATH if self._relaxed else False,
                }
                dispatcher = _numba().njit(**options)(self.interpreted)
                folder = cache_folder()
                if folder is not None:
                    from .kernel_cache import KernelCache

                    dispatcher._cache = KernelCache(self.interpreted, folder)
                self._dispatcher = dispatcher
        return self._dispatcher


def kernel(function: Callable[..., Any]) -> Kernel:
    """Compile `function` with exact floating-point arithmetic."""
    return Kernel(function, relaxed=False)


def relaxed_kernel(function: Callable[..., Any]) -> Kernel:
    """Compile `function`, letting the compiler reorder its sums."""
    return Kernel(function, relaxed=True)


def read_only(array: np.ndarray) -> np.ndarray:
    """A read-only view, so that locked and writable inputs share one compiled kernel."""
    view = array.view()
    view.flags.writeable = False
    return view


@contextmanager
def small_input(small: bool = True) -> Iterator[None]:
    """In this context, NumPy answers long before a compiler could, and so nothing is compiled."""
    token = _small.set(small)
    try:
        yield
    finally:
        _small.reset(token)


@contextmanager
def observe_compiling(observer: Callable[[bool], None]) -> Iterator[None]:
    """Call `observer` with True when a compilation starts in this context, False when it ends."""
    token = _observer.set(observer)
    try:
        yield
    finally:
        _observer.reset(token)


@cache
def _numba() -> Any:
    """Import numba, and have it tell the observer when an outermost compilation starts or ends."""
    import numba
    from numba.core import event

    class Listener(event.Listener):
        depth = 0  # numba's compiler lock guards it

        def on_start(self, _event: Any) -> None:
            self.depth += 1
            if self.depth == 1:
                self._tell(True)

        def on_end(self, _event: Any) -> None:
            self.depth -= 1
            if self.depth == 0:
                self._tell(False)

        def _tell(self, compiling: bool) -> None:
            observer = _observer.get()
            if observer:
                observer(compiling)

    event.register("numba:compile", Listener())
    return numba
