"""An open file."""

import os
from collections.abc import Iterator
from os import SEEK_CUR, SEEK_END, SEEK_SET
from types import TracebackType

import numpy
from numpy.typing import ArrayLike, DTypeLike

from ._arguments import Array, File, Tags, format_name, subtype_of, tag_fields, tags_by_key
from ._errors import UnsupportedError
from ._reading import ENDLESS, Reader
from ._writing import Writer

__all__ = ["SEEK_CUR", "SEEK_END", "SEEK_SET", "SoundFile"]


class _Tag:
    """One of soundfile's text attributes: the first value of a tag, or ""."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._key = name.upper()

    def __get__(self, file: "SoundFile", owner: type) -> str:
        return (self.__doc__ or "") if file is None else file.tags.get(self._key, [""])[0]

    def __set__(self, file: "SoundFile", value: str) -> None:
        writer = file._writer()
        if writer.has_started:
            raise ValueError("tags must be set before the first audio is written")
        writer.tags[self._key] = value


class SoundFile:
    """A file that is open for reading ("r") or writing ("w"). Use it in a `with` statement.

    Writing needs `samplerate` and `channels`; the other arguments are those of `read` and `write`.
    Without a `subtype`, the dtype of the first audio tells it. A path gets its file on `close`,
    and none if the `with` block raises.

    Attributes:
        name: The file, as it was given.
        mode: "r" or "w".
        format: The kind of file, such as "FLAC" or "MOCHI".
        samplerate: Frames a second.
        channels: Samples in a frame.
    """

    title, artist, album, date = _Tag(), _Tag(), _Tag(), _Tag()
    genre, tracknumber, comment, copyright, license = _Tag(), _Tag(), _Tag(), _Tag(), _Tag()

    def __init__(
        self,
        file: File,
        mode: str = "r",
        samplerate: int | None = None,
        channels: int | None = None,
        subtype: str | None = None,
        *,
        format: str | None = None,
        level: int = 5,
        tags: Tags | None = None,
        verify: bool = False,
        threads: int = 1,
    ) -> None:
        self._stream: Reader | Writer | None = None
        self.name = file
        self.mode = mode.replace("b", "")
        if self.mode == "r":
            given = {"samplerate": samplerate, "channels": channels, "subtype": subtype}
            for name, value in {**given, "format": format, "tags": tags}.items():
                if value is not None:
                    raise TypeError(f"{name} is for writing; a file that is read states its own")
            self._stream = Reader(file, verify, threads)
            audio, kind = self._stream.audio, self._stream.native.file_format()
            samplerate, channels, subtype = audio.rate, audio.channels, subtype_of(audio, kind)
        elif self.mode != "w":
            raise UnsupportedError(f"the mode {mode!r} is not one of 'r' and 'w'")
        elif samplerate is None or channels is None:
            raise TypeError("writing needs samplerate and channels")
        elif isinstance(file, bytes | bytearray | memoryview):
            raise TypeError("bytes cannot be written to; pass an io.BytesIO")
        else:
            self._stream = Writer(file, samplerate, channels, subtype, format, level, tags, threads)
            kind = self._stream.format
        self.format: str = format_name(kind)
        self._subtype = subtype
        self._frames_on_closing = 0
        self.samplerate: int = samplerate
        self.channels: int = channels

    @property
    def closed(self) -> bool:
        """Whether `close` has been called."""
        return self._stream is None

    @property
    def frames(self) -> int:
        """The length. It is 2**63 - 1 if a pipe or a closed file has not told it."""
        if (stream := self._stream) is None:
            return self._frames_on_closing
        return stream.length() if isinstance(stream, Reader) else stream.position

    @property
    def subtype(self) -> str | None:
        """The kind of sample, such as "PCM_16". In writing, None until it is known."""
        return self._stream.subtype if isinstance(self._stream, Writer) else self._subtype

    @property
    def tags(self) -> dict[str, list[str]]:
        """Each key, in capitals, with its values."""
        stream = self._open_stream()
        if isinstance(stream, Reader):
            return tags_by_key(stream.native.tags())
        return tags_by_key(tag_fields(stream.tags))

    def read(
        self,
        frames: int = -1,
        dtype: DTypeLike = "float64",
        always_2d: bool = False,
        fill_value: float | None = None,
        out: Array | None = None,
    ) -> Array:
        """Reads on, by default to the end. The arguments are those of `mochi.read`."""
        count = ENDLESS if frames < 0 else frames
        return self._reader().read(count, dtype, always_2d, fill_value, out)

    def blocks(
        self,
        blocksize: int | None = None,
        overlap: int = 0,
        frames: int = -1,
        dtype: DTypeLike = "float64",
        always_2d: bool = False,
        fill_value: float | None = None,
        out: Array | None = None,
    ) -> Iterator[Array]:
        """Reads on in blocks. The arguments are those of `mochi.blocks`."""
        if (blocksize is None) == (out is None):
            raise TypeError("just one of blocksize and out must be given")
        size = blocksize or 0 if out is None else len(out)
        if not 0 <= overlap < size:
            raise ValueError("overlap must be from 0 up to, but not including, the block's size")
        block = out
        if block is None:
            is_flat = self.channels == 1 and not always_2d
            block = numpy.empty(size if is_flat else (size, self.channels), dtype)
        left, kept = ENDLESS if frames < 0 else frames, block[:0]
        padding = None if left == ENDLESS else fill_value
        while fresh := len(self.read(fill_value=padding, out=block[len(kept) :][:left])):
            block[: len(kept)] = kept
            filled, left = len(kept) + fresh, left - fresh
            kept = block[size - overlap :].copy()
            if fill_value is not None:
                block[filled:] = fill_value
            result = block if filled == size or fill_value is not None else block[:filled]
            yield result.copy() if out is None else result

    def write(self, data: ArrayLike) -> None:
        """Adds audio of the shape (frames,) or (frames, channels)."""
        self._writer().write(data)

    def seek(self, frames: int, whence: int = SEEK_SET) -> int:
        """Moves to a frame, and returns the new position. A pipe only goes forwards.

        With `verify`, it decodes what it passes over, and all the rest before it first goes back.
        """
        reader = self._reader()
        origins = {SEEK_SET: 0, SEEK_CUR: reader.position, SEEK_END: reader.length()}
        if whence not in origins or not 0 <= origins[whence] + frames <= origins[SEEK_END]:
            raise ValueError(f"cannot seek outside the {origins[SEEK_END]} frames of the audio")
        reader.move_to(origins[whence] + int(frames))
        return reader.position

    def tell(self) -> int:
        """The number of the next frame."""
        return self._open_stream().position

    def seekable(self) -> bool:
        """Whether `seek` can go backwards."""
        stream = self._open_stream()
        return isinstance(stream, Reader) and stream.file_bytes is not None

    def close(self) -> None:
        """Completes a file that is being written. A file object stays open."""
        if isinstance(stream := self._detach(), Writer):
            stream.finish()

    def __enter__(self) -> "SoundFile":
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        if error is not None:
            self._detach()
        self.close()

    def __del__(self) -> None:
        stream = getattr(self, "_stream", None)
        if isinstance(stream, Writer) and stream.process == os.getpid():  # Not a forked copy.
            self.close()

    def __len__(self) -> int:
        return self.frames

    def __bool__(self) -> bool:
        return True

    def _detach(self) -> Reader | Writer | None:
        """Keeps what may still be asked of a closed file."""
        stream, self._stream = self._stream, None
        if isinstance(stream, Writer):
            self._frames_on_closing, self._subtype = stream.position, stream.subtype
        elif stream is not None:
            stated = stream.native.frames()
            self._frames_on_closing = ENDLESS if stated is None else stated
        return stream

    def _open_stream(self) -> Reader | Writer:
        if self._stream is None:
            raise ValueError("the file is closed")
        return self._stream

    def _reader(self) -> Reader:
        if not isinstance(stream := self._open_stream(), Reader):
            raise ValueError("the file is open for writing")
        return stream

    def _writer(self) -> Writer:
        if not isinstance(stream := self._open_stream(), Writer):
            raise ValueError("the file is open for reading")
        return stream
