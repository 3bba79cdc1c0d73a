"""A kernel's disk cache, in which any mishap costs a recompile at most. Imports numba."""

import hashlib
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba.core.caching import IndexDataCacheFile, NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps


class KernelCache(NullCache):
    """Each signature has its own files, and a checksum.

    In numba's cache they share a numbering, so two processes can file each other's code.
    """

    def __init__(self, function: Callable[..., Any], folder: Path) -> None:
        self._name = f"{function.__module__.rpartition('.')[2]}.{function.__name__}"
        self._folder = folder

    @property
    def cache_path(self) -> str:
        return str(self._folder)

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        with suppress(Exception):  # a damaged file can raise anything
            checksum, content = self._files(signature, context.codegen()).load(self._name)
            if hashlib.sha256(content).digest() == checksum:
                return CompileResult._rebuild(context, *pickle.loads(content))
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if compiled.library.has_dynamic_globals:  # addresses that hold in this process alone
            return
        content = dumps(compiled._reduce())
        files = self._files(signature, compiled.codegen)
        with suppress(Exception):  # a full disk, or a file that another process has open
            self._folder.mkdir(parents=True, exist_ok=True)
            files.flush()  # the index may be what was damaged
            files.save(self._name, (hashlib.sha256(content).digest(), content))

    def _files(self, signature: Any, codegen: Any) -> IndexDataCacheFile:
        key = repr((signature, codegen.magic_tuple(), sys.implementation.cache_tag))
        stem = f"{self._name}-{hashlib.sha256(key.encode()).hexdigest()[:16]}"
        return IndexDataCacheFile(str(self._folder), stem, key)
