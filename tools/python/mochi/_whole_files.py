"""Compressing files, and getting them back byte for byte."""

import io
import os
from typing import overload

from . import _native
from ._arguments import (
    Destination,
    File,
    Tags,
    checked_threads,
    encode_options,
    file_format,
    native_file,
)


@overload
def compress(
    file: File,
    out: None = None,
    format: str | None = None,
    level: int = 5,
    tags: Tags | None = None,
    *,
    threads: int = 1,
) -> bytes: ...
@overload
def compress(
    file: File,
    out: Destination,
    format: str | None = None,
    level: int = 5,
    tags: Tags | None = None,
    *,
    threads: int = 1,
) -> None: ...
def compress(
    file: File,
    out: Destination | None = None,
    format: str | None = None,
    level: int = 5,
    tags: Tags | None = None,
    *,
    threads: int = 1,
) -> bytes | None:
    """Compresses an audio file with all its tags and chunks, so that `restore` gives it back.

    Args:
        file: A path, the bytes of a file, or a binary file object.
        out: A path, which is written whole or not at all, or a binary file object. Without it, the
            bytes are returned.
        format: "FLAC" or "MOCHI"; by default the one that the extension of `out` tells, or FLAC.
        level: From 0, the fastest, to 8, the smallest FLAC, or 9, the smallest .mochi.
        tags: Each key with a value or a list of them, in place of the file's of that key.
        threads: How many may work on this file. The bytes do not depend on it.
    """
    name = None if out is None else native_file(out, "w")[1]
    has_extension = bool(os.path.splitext(name or "")[1])
    chosen = file_format(format or (None if has_extension else "FLAC"), name)
    if chosen not in (_native.FileFormat.FLAC, _native.FileFormat.MOCHI):
        raise ValueError(f"compress writes FLAC or MOCHI, not {chosen.name}")
    return _transcode(file, out, encode_options(chosen, level, tags), threads)


@overload
def restore(file: File, out: None = None, *, threads: int = 1) -> bytes: ...
@overload
def restore(file: File, out: Destination, *, threads: int = 1) -> None: ...
def restore(file: File, out: Destination | None = None, *, threads: int = 1) -> bytes | None:
    """Gives back the file that was compressed, or a WAV file if there was none.

    Every checksum is verified. The arguments are those of `compress`.
    """
    return _transcode(file, out, None, threads)


def _transcode(
    file: File, out: Destination | None, options: _native.EncodeOptions | None, threads: int
) -> bytes | None:
    memory = io.BytesIO()
    source, name = native_file(file, "r")
    sink, out_name = native_file(memory if out is None else out, "w")
    if isinstance(source, str) and isinstance(sink, str) and _is_same_file(source, sink):
        raise ValueError(f"{sink}: the output would replace the input")
    _native.transcode(source, name, sink, out_name, options, checked_threads(threads))
    return memory.getvalue() if out is None else None


def _is_same_file(one: str, other: str) -> bool:
    return os.path.exists(one) and os.path.exists(other) and os.path.samefile(one, other)
