"""Reading many files on several threads."""

import os
import threading
from collections.abc import Iterable
from typing import TypeVar

from numpy.typing import DTypeLike

from . import _native
from ._arguments import Array, File, checked_threads
from ._reading import Reader

_Value = TypeVar("_Value", int, int | None)


def _for_each_file(name: str, value: _Value | Iterable[_Value], files: int) -> list[_Value]:
    values = list(value) if isinstance(value, Iterable) else [value] * files
    if len(values) != files:
        raise ValueError(f"{name} has {len(values)} values for {files} files")
    return values


def read_many(
    files: Iterable[File],
    frames: int | Iterable[int] = -1,
    start: int | Iterable[int] = 0,
    stop: int | None | Iterable[int | None] = None,
    dtype: DTypeLike = "float64",
    always_2d: bool = False,
    verify: bool = False,
    threads: int | None = None,
    *,
    fill_value: float | None = None,
) -> list[tuple[Array, int]]:
    """Returns what `read` would for each file, in order.

    `frames`, `start` and `stop` each take one value for all files, or a value for each. By default
    there is a thread for each core; none outlives the call. If files fail, the error is that of the
    first, and names it: by its path, or else as `files[index]`.
    """
    if isinstance(files, str | bytes | os.PathLike):
        raise TypeError("read_many takes a list of files; read takes one")
    sources = list(files)
    counts = _for_each_file("frames", frames, len(sources))
    starts = _for_each_file("start", start, len(sources))
    stops = _for_each_file("stop", stop, len(sources))
    results: dict[int, tuple[Array, int]] = {}
    failures: dict[int, BaseException] = {}
    indexes = iter(range(len(sources)))

    def work() -> None:
        while not failures and (index := next(indexes, None)) is not None:
            try:
                reader = Reader(sources[index], verify, 1, label=f"files[{index}]")
                part = counts[index], starts[index], stops[index]
                results[index] = reader.read_part(*part, dtype, always_2d, fill_value, None)
            except BaseException as error:  # Ctrl-C must stop the other threads too.
                failures[index] = error

    wanted = _native.usable_cores() if threads is None else checked_threads(threads)
    helpers = [threading.Thread(target=work) for _ in range(min(wanted, len(sources)) - 1)]
    for helper in helpers:
        helper.start()
    work()
    for helper in helpers:
        helper.join()
    if failures:
        raise failures[min(failures)]
    return [results[index] for index in range(len(sources))]
