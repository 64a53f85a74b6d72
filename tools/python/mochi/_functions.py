"""Opening, using and closing a file in one call."""

from collections.abc import Iterator
from dataclasses import dataclass

from numpy.typing import ArrayLike, DTypeLike

from ._arguments import Array, Destination, File, Tags, subtype_of, tags_by_key
from ._reading import ENDLESS, Reader
from ._sound_file import SoundFile
from ._writing import Writer, as_rows, narrowest_subtype


def read(
    file: File,
    frames: int = -1,
    start: int = 0,
    stop: int | None = None,
    dtype: DTypeLike = "float64",
    always_2d: bool = False,
    out: Array | None = None,
    verify: bool = False,
    *,
    fill_value: float | None = None,
    threads: int = 1,
) -> tuple[Array, int]:
    """Reads audio, and returns it with its sample rate.

    The checksum of each frame that is read is checked, and the length if the end is read.

    Args:
        file: A path, the bytes of a file, or a binary file object.
        frames: How many to read; by default all up to `stop`.
        start: The first frame. A negative one counts from the end.
        stop: The frame after the last, in place of `frames`.
        dtype: float64 or float32, from -1 to 1; or int32 or int16, over their whole range.
        always_2d: Gives mono the shape (frames, 1), where it would be (frames,).
        out: An array to fill, whose length and dtype take the place of `frames` and `dtype`.
        verify: Also checks the MD5 or hash of the whole stream, and decodes all of it to do so.
        fill_value: Pads with this where the file has fewer than `frames`.
        threads: How many may work on this file.

    Raises:
        DamagedError: The file is damaged, or is no audio file.
        UnsupportedError: It is of a kind that this package does not read.
        OSError: It could not be read.
    """
    reader = Reader(file, verify, threads)
    return reader.read_part(frames, start, stop, dtype, always_2d, fill_value, out)


def write(
    file: Destination,
    data: ArrayLike,
    samplerate: int,
    subtype: str | None = None,
    format: str | None = None,
    level: int = 5,
    tags: Tags | None = None,
    *,
    threads: int = 1,
) -> None:
    """Writes audio. A path is written whole or not at all.

    Args:
        file: A path or a binary file object.
        data: (frames,) or (frames, channels) of float64, float32, int32 or int16.
        samplerate: Frames a second.
        subtype: Such as "PCM_16", "PCM_24" or "FLOAT", to which the samples are rounded. By
            default they are kept exactly.
        format: "FLAC", "MOCHI", "WAV", "RF64", "W64", "AIFF", "CAF" or "AU"; by default the one
            that the name's extension tells.
        level: From 0, the fastest, to 8, the smallest FLAC, or 9, the smallest .mochi.
        tags: Each key with a value or a list of them.
        threads: How many may work on this file. The bytes do not depend on it.

    Raises:
        UnsupportedError: The format cannot hold this audio: floats into FLAC need a `subtype`.
        OSError: The file could not be written.
    """
    rows = as_rows(data)
    if subtype is None and rows.dtype.name == "int32":
        subtype = narrowest_subtype(rows)
    writer = Writer(file, samplerate, rows.shape[1], subtype, format, level, tags, threads)
    writer.start(rows.dtype.name, len(rows))
    writer.write(rows)
    writer.finish()


def blocks(
    file: File,
    blocksize: int | None = None,
    overlap: int = 0,
    frames: int = -1,
    start: int = 0,
    stop: int | None = None,
    dtype: DTypeLike = "float64",
    always_2d: bool = False,
    fill_value: float | None = None,
    out: Array | None = None,
    *,
    verify: bool = False,
    threads: int = 1,
) -> Iterator[Array]:
    """Yields a file's audio in blocks. The other arguments are those of `read`.

    Args:
        blocksize: Frames in each block. The last may have fewer, unless `fill_value` pads it.
        overlap: Frames that each block shares with the one before.
        out: An array in place of `blocksize`, which is filled again for each block.
    """
    with SoundFile(file, verify=verify, threads=threads) as opened:
        reader = opened._reader()
        first, count = reader.select(frames, start, stop)
        reader.move_to(first)
        yield from opened.blocks(blocksize, overlap, count, dtype, always_2d, fill_value, out)
        reader.complete_verification()


@dataclass(frozen=True)
class Info:
    """What a file holds. `tags` has each key, in capitals, with its values."""

    name: str | None
    samplerate: int
    channels: int
    frames: int
    format: str
    subtype: str
    tags: dict[str, list[str]]

    @property
    def duration(self) -> float:
        """In seconds."""
        return self.frames / self.samplerate


def info(file: File) -> Info:
    """Describes a file. It decodes audio only to count that of a stream that states no length."""
    reader = Reader(file, verify=False, threads=1)
    if reader.length() == ENDLESS:
        reader.decode_up_to(ENDLESS)
    audio, format = reader.audio, reader.native.file_format()
    return Info(
        name=reader.name,
        samplerate=audio.rate,
        channels=audio.channels,
        frames=reader.length(),
        format=format.name,
        subtype=subtype_of(audio, format),
        tags=tags_by_key(reader.native.tags()),
    )
