"""When to use compiled code, and how to compile it."""

import os
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import Any

ALWAYS = "LFRPS_COMPILED"  # an environment variable: if set, no job is too small to compile for
_WORTH_COMPILING = 20_000  # rows searched; the plain fitter takes about as long as a compile
_HERE = Path(__file__).parent
# numba's cache notices an edit to a kernel's own file, but not to one that it calls into.
_EDITION = f"{zlib.crc32(b''.join(map(Path.read_bytes, sorted(_HERE.glob('*.py'))))):x}"

_required = ContextVar("required", default=False)
_rows_searched = 0


@contextmanager
def required() -> Iterator[None]:
    """Use the kernels here if numba is present, whether or not they are compiled yet."""
    token = _required.set(True)
    try:
        yield
    finally:
        _required.reset(token)


def wanted(rows: int) -> bool:
    """Whether a search over so many rows should use the kernels. Once it has, all later ones do."""
    global _rows_searched
    _rows_searched += rows + 50  # for a search's fixed cost
    if _required.get() or os.environ.get(ALWAYS) or _in_the_cache():
        _rows_searched += _WORTH_COMPILING
    return _rows_searched >= _WORTH_COMPILING and available()


def available() -> bool:
    """Whether a kernel will be compiled. If not, it runs as ordinary Python."""
    return _numba() is not None


@cache
def _in_the_cache() -> bool:
    """Whether the kernel that is compiled last lies where numba looks for it."""
    own = os.environ.get("NUMBA_CACHE_DIR")
    shared = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "numba")  # noqa: PTH111
    name = f"*.logliks_{_EDITION}-*.py{sys.version_info.major}{sys.version_info.minor}*.nbc"
    folders = [Path(own)] if own else [_HERE / "__pycache__", shared]
    return any(any(folder.rglob(name)) for folder in folders if folder.is_dir())


@cache
def _numba() -> Any:
    """The module, or None if it is absent or disabled."""
    try:
        import numba
    except ImportError:
        return None
    return None if numba.config.DISABLE_JIT else numba  # type: ignore[attr-defined]


def compiled(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """`numba.njit` with IEEE division, no interpreter lock, and a cache where possible."""

    def decorate(function: Callable[..., Any]) -> Any:
        if (numba := _numba()) is None:
            return function
        settings = {"nogil": True, "error_model": "numpy", **options}
        function.__qualname__ += f"_{_EDITION}"  # this names its file in the cache
        try:
            kernel = numba.njit(cache=True, **settings)(function)
        except RuntimeError:  # nowhere to write: compile anew in each process
            return numba.njit(**settings)(function)
        # numba has no setting for a disk that fills up later, and would let the fit die of it.
        kernel._cache.save_overload = _unless_disk_fails(kernel._cache.save_overload)
        return kernel

    return decorate


def _unless_disk_fails(save: Callable[..., None]) -> Callable[..., None]:
    def attempt(*arguments: Any) -> None:
        with suppress(OSError):
            save(*arguments)

    return attempt


def compiled_no_arrays(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """`compiled`, for a function that makes no array. It then counts no references to any."""
    return compiled(_nrt=False, **options)
