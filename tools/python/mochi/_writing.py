"""Arrays into an open file."""

import os

import numpy
from numpy.typing import ArrayLike

from . import _native
from ._arguments import (
    MOST_CHANNELS,
    Array,
    Destination,
    Tags,
    checked_count,
    checked_dtype,
    checked_threads,
    encode_options,
    file_format,
    native_file,
    sample_kind,
)
from ._errors import UnsupportedError

# Bounds the copy that odd strides need, and lets Python hear of Ctrl-C.
_SAMPLES_PER_CALL = 1 << 22
_EXACT_SUBTYPES = {"int16": "PCM_16", "int32": "PCM_32", "float32": "FLOAT", "float64": "DOUBLE"}


def as_rows(data: ArrayLike) -> Array:
    """With a row for each frame."""
    array = numpy.asarray(data)
    checked_dtype(array.dtype.newbyteorder("="))
    if array.ndim not in (1, 2):
        raise ValueError(f"audio has the shape (frames,) or (frames, channels), not {array.shape}")
    return array if array.ndim == 2 else array[:, None]


def narrowest_subtype(rows: Array) -> str:
    """32-bit integers are mostly 24-bit audio, and few programs read deeper FLAC than that."""
    used_bits = int(numpy.bitwise_or.reduce(rows, axis=None))
    return "PCM_32" if used_bits & 0xFF else "PCM_24" if used_bits & 0xFFFF else "PCM_16"


class Writer:
    """Writes its header with the first audio, whose dtype may have to tell the subtype."""

    def __init__(
        self,
        file: Destination,
        samplerate: int,
        channels: int,
        subtype: str | None,
        format: str | None,
        level: int,
        tags: Tags | None,
        threads: int,
    ) -> None:
        sink, self.name = native_file(file, "w")
        self.samplerate = checked_count("samplerate", samplerate, 2**32 - 1)
        self.channels = checked_count("the number of channels", channels, MOST_CHANNELS)
        self.format = file_format(format, self.name)
        self.subtype = subtype and subtype.upper()
        if subtype is not None:
            sample_kind(subtype)
        self.level = level
        self.tags = dict(tags or {})
        self.position = 0
        self.has_started = False
        self._was_given_audio = False
        self.process = os.getpid()
        self._native = _native.Writer(sink, self.name, checked_threads(threads))

    def start(self, dtype_name: str, frames: int | None = None) -> None:
        may_round = self.subtype is not None
        subtype = self.subtype or _EXACT_SUBTYPES[dtype_name]
        bits, kind = sample_kind(subtype)
        audio = _native.AudioFormat(self.samplerate, self.channels, bits, kind)
        if obstacle := _native.obstacle_to_holding(self.format, audio):
            advice = "write .mochi to keep it exactly"
            if kind == _native.SampleType.FLOAT:
                advice += ", or have the floats rounded with subtype='PCM_16' or 'PCM_24'"
            raise UnsupportedError(f"{obstacle}; {advice}", self.name)
        options = encode_options(self.format, self.level, self.tags)
        self._native.start(audio, options, frames, may_round)
        self.subtype, self.has_started = subtype, True

    def write(self, data: ArrayLike) -> None:
        self._was_given_audio = True
        rows = as_rows(data)
        if rows.shape[1] != self.channels:
            raise ValueError(f"the audio has {rows.shape[1]} channels, not {self.channels}")
        if not self.has_started:
            self.start(rows.dtype.name)
        dtype, step = rows.dtype.newbyteorder("="), _SAMPLES_PER_CALL // self.channels
        for first in range(0, len(rows), step):
            self._native.write(numpy.require(rows[first : first + step], dtype, ["C", "A"]))
        self.position += len(rows)

    def finish(self) -> None:
        if not self.has_started:
            if self._was_given_audio:
                raise ValueError("all the audio was refused, so no file is written")
            self.start("int16")
        self._native.finish()
