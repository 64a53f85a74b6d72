"""An open file's audio, as arrays."""

import numpy
from numpy.typing import DTypeLike

from . import _native
from ._arguments import Array, File, checked_dtype, checked_threads, native_file

ENDLESS = 2**63 - 1
# Python hears of Ctrl-C only between calls into the library.
_SAMPLES_PER_CALL = 1 << 24
_SAMPLES_PER_SKIP = 1 << 17
# A header may lie, so at first there is only room for what nearly any file of that size holds.
_LIKELY_SAMPLES_PER_BYTE = 16


class Reader:
    def __init__(self, file: File, verify: bool, threads: int, label: str | None = None) -> None:
        source, name = native_file(file, "r")
        self.name = name or label
        self.native = _native.Reader(source, self.name, verify, checked_threads(threads))
        self.audio = self.native.format()
        self.file_bytes = self.native.file_bytes()
        self.position = 0
        self._verifies = verify

    def length(self) -> int:
        """Looks for the end of a file that does not state it. A pipe of that kind seems endless."""
        if self.native.frames() is None and self.file_bytes is not None:
            position = self.position
            self.move_to(ENDLESS)
            self._fill(numpy.empty((1, self.audio.channels)))
            self.position = position
        frames = self.native.frames()
        return ENDLESS if frames is None else frames

    def select(self, frames: int, start: int, stop: int | None) -> tuple[int, int]:
        """The first frame and the count that soundfile's three arguments mean."""
        if frames >= 0 and stop is not None:
            raise TypeError("only one of frames and stop may be given")
        length = self.native.frames()
        if start < 0 or (stop is not None and stop < 0):
            length = self.length()
            if length == ENDLESS:
                raise ValueError("this stream states no length, so nothing can count from its end")
        first, end, _ = slice(start, stop).indices(ENDLESS if length is None else length)
        if frames >= 0:
            return first, frames
        return first, ENDLESS if stop is None else max(end - first, 0)

    def read_part(
        self,
        frames: int,
        start: int,
        stop: int | None,
        dtype: DTypeLike,
        always_2d: bool,
        fill_value: float | None,
        out: Array | None,
    ) -> tuple[Array, int]:
        """All that `mochi.read` does once the file is open."""
        first, count = self.select(frames, start, stop)
        self.move_to(first)
        data = self.read(count, dtype, always_2d, fill_value, out)
        self.complete_verification()
        return data, self.audio.rate

    def move_to(self, frame: int) -> None:
        if frame < self.position:
            self.complete_verification()  # Going back ends the whole stream's checksum.
        elif self._verifies:
            self.decode_up_to(frame)
        self.position = frame

    def complete_verification(self) -> None:
        if self._verifies:
            self.decode_up_to(ENDLESS)
            self._verifies = False

    def read(
        self,
        frames: int,
        dtype: DTypeLike,
        always_2d: bool,
        fill_value: float | None,
        out: Array | None,
    ) -> Array:
        """Up to `frames` frames, where ENDLESS is all that is left."""
        channels = self.audio.channels
        if out is None and (fill_value is None or frames == ENDLESS):
            data = self._read_new(frames, checked_dtype(dtype))
            return data if always_2d or channels > 1 else data.reshape(-1)
        if out is None:
            out = numpy.empty((frames, channels) if always_2d or channels > 1 else frames, dtype)
        filled = self._fill(self._as_rows(out)[:frames])
        if fill_value is not None:
            out[filled:] = fill_value
            return out
        return out if filled == len(out) else out[:filled]

    def decode_up_to(self, frame: int) -> None:
        """Moves forwards without seeking, which keeps the whole stream's checksum going."""
        scrap = numpy.empty((_SAMPLES_PER_SKIP // self.audio.channels, self.audio.channels))
        while self.position < frame and self._fill(scrap[: frame - self.position]):
            pass

    def _as_rows(self, out: Array) -> Array:
        checked_dtype(out.dtype)
        if out.ndim not in (1, 2) or (out.shape + (1,))[1] != self.audio.channels:
            raise ValueError(f"out has the shape {out.shape} for {self.audio.channels} channels")
        if not out.flags.carray:
            raise ValueError("out must be C-contiguous, aligned and writable")
        return out.reshape(len(out), self.audio.channels)

    def _read_new(self, frames: int, dtype: DTypeLike) -> Array:
        channels, stated = self.audio.channels, self.native.frames()
        if stated is not None:
            frames = min(frames, max(stated - self.position, 0))
        likely = max(_LIKELY_SAMPLES_PER_BYTE * (self.file_bytes or 0), _SAMPLES_PER_SKIP)
        data = numpy.empty((min(frames, likely // channels), channels), dtype)
        filled = self._fill(data)
        while filled == len(data) < frames:
            data.resize((min(frames, 2 * filled), channels), refcheck=False)
            filled += self._fill(data[filled:])
        if filled < len(data):
            data.resize((filled, channels), refcheck=False)
        return data

    def _fill(self, rows: Array) -> int:
        step = _SAMPLES_PER_CALL // self.audio.channels
        filled = 0
        while filled < len(rows):
            piece = rows[filled : filled + step]
            count = self.native.read(self.position, piece)
            self.position += count
            filled += count
            if count < len(piece):
                break
        return filled
