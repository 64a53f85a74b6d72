"""From soundfile's arguments to the library's, and back."""

import io
import operator
import os
from collections.abc import Iterable, Mapping
from numbers import Number
from typing import IO, Any

import numpy
from numpy.typing import DTypeLike, NDArray

from ._errors import UnsupportedError
from ._native import AudioFormat, EncodeOptions, FileFormat, SampleType, format_for_extension

Destination = str | os.PathLike[str] | int | IO[bytes] | io.IOBase
File = Destination | bytes | bytearray | memoryview
Tags = Mapping[str, str | Iterable[str]]
Array = NDArray[Any]

MOST_CHANNELS = 1024
_DTYPES = frozenset(map(numpy.dtype, ("float64", "float32", "int32", "int16")))
_SUBTYPES = {
    "PCM_S8": (8, SampleType.INTEGER),
    "PCM_U8": (8, SampleType.INTEGER),
    "FLOAT": (32, SampleType.FLOAT),
    "DOUBLE": (64, SampleType.FLOAT),
    **{f"PCM_{bits}": (bits, SampleType.INTEGER) for bits in range(4, 33)},
}


def native_file(file: File, mode: str) -> tuple[object, str | None]:
    """The file as the library takes it, and its name if it has one."""
    if isinstance(file, str | os.PathLike):
        path = os.fsdecode(file)
        return path, path
    if isinstance(file, bytes | bytearray | memoryview) and mode == "r":
        view = memoryview(file)
        return view.cast("B") if view.nbytes else memoryview(b""), None
    if isinstance(file, int):
        return io.FileIO(file, mode, closefd=False), None
    if isinstance(file, io.TextIOBase) or not hasattr(file, "read" if mode == "r" else "write"):
        raise TypeError(f"expected a path or a binary file, not {type(file).__name__}")
    name = getattr(file, "name", None)
    return file, name if isinstance(name, str) else None


def checked_dtype(dtype: DTypeLike) -> numpy.dtype[Any]:
    checked = numpy.dtype(dtype)
    if checked not in _DTYPES:
        raise ValueError(f"dtype must be float64, float32, int32 or int16, not {checked}")
    return checked


def checked_count(name: str, value: int, most: int) -> int:
    if not 1 <= operator.index(value) <= most:
        raise ValueError(f"{name} must be from 1 to {most}, not {value}")
    return operator.index(value)


def checked_threads(threads: int) -> int:
    return checked_count("threads", threads, 1024)


def file_format(format: str | None, name: str | None) -> FileFormat:
    """By the name's extension, unless the format is given."""
    wanted = (format or os.path.splitext(name or "")[1][1:]).upper()
    if not wanted:
        raise TypeError("no format was given, and the file's name has no extension to tell it")
    found = format_for_extension("WAV" if wanted == "WAVEX" else wanted)  # As soundfile has it.
    if found is None:
        known = ", ".join(FileFormat.__members__)
        raise UnsupportedError(f"the format {wanted} is not one of {known}", name)
    return found


def format_name(format: FileFormat) -> str:
    """As a file of this format is named when it is read."""
    return {FileFormat.AIFC: "AIFF", FileFormat.BW64: "RF64"}.get(format, format.name)


def encode_options(format: FileFormat, level: int, tags: Tags | None) -> EncodeOptions:
    return EncodeOptions(format, operator.index(level), tag_fields(tags or {}))


def tag_fields(tags: Tags) -> list[str]:
    """Each "KEY=value"."""
    fields = []
    for key, values in tags.items():
        if "=" in key:
            raise ValueError(f"a tag's key cannot hold '=': {key!r}")
        is_one = isinstance(values, str | bytes | bytearray) or not isinstance(values, Iterable)
        for value in [values] if is_one else values:
            if not isinstance(value, str | Number):
                raise TypeError(f"the tag {key} must be text, not {type(value).__name__}")
            fields.append(f"{key}={value}")
    return fields


def tags_by_key(fields: list[str]) -> dict[str, list[str]]:
    tags: dict[str, list[str]] = {}
    for field in fields:
        key, _, value = field.partition("=")
        tags.setdefault(key.upper(), []).append(value)
    return tags


def sample_kind(subtype: str) -> tuple[int, SampleType]:
    if subtype.upper() not in _SUBTYPES:
        raise UnsupportedError(
            f"the subtype {subtype} cannot be written; take PCM_16, PCM_24, FLOAT or the like"
        )
    return _SUBTYPES[subtype.upper()]


def subtype_of(audio: AudioFormat, format: FileFormat) -> str:
    if audio.type == SampleType.FLOAT:
        return "FLOAT" if audio.bits == 32 else "DOUBLE"
    if audio.type != SampleType.INTEGER:
        return audio.type.name
    if audio.bits != 8:
        return f"PCM_{audio.bits}"
    return "PCM_U8" if format in (FileFormat.WAV, FileFormat.RF64, FileFormat.W64) else "PCM_S8"
