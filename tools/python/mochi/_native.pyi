import enum
from typing import Any

from numpy.typing import NDArray

class FileFormat(enum.Enum):
    FLAC = 0
    MOCHI = 1
    WAV = 3
    RF64 = 4
    W64 = 5
    AIFF = 6
    CAF = 7
    AU = 8
    AIFC = 10
    BW64 = 11

class SampleType(enum.Enum):
    INTEGER = 0
    FLOAT = 1
    ALAW = 2
    ULAW = 3

class AudioFormat:
    rate: int
    channels: int
    bits: int
    type: SampleType
    def __init__(self, rate: int, channels: int, bits: int, type: SampleType, /) -> None: ...

class EncodeOptions:
    def __init__(self, format: FileFormat, level: int, tags: list[str], /) -> None: ...

class Reader:
    def __init__(self, file: object, name: str | None, verify: bool, threads: int) -> None: ...
    def format(self) -> AudioFormat: ...
    def frames(self) -> int | None: ...
    def file_bytes(self) -> int | None: ...
    def file_format(self) -> FileFormat: ...
    def tags(self) -> list[str]: ...
    def read(self, start: int, into: NDArray[Any]) -> int: ...

class Writer:
    def __init__(self, file: object, name: str | None, threads: int) -> None: ...
    def start(
        self, format: AudioFormat, options: EncodeOptions, frames: int | None, may_round: bool
    ) -> None: ...
    def write(self, samples: NDArray[Any]) -> None: ...
    def finish(self) -> None: ...

def transcode(
    file: object,
    name: str | None,
    out: object,
    out_name: str | None,
    options: EncodeOptions | None,
    threads: int,
) -> None: ...
def format_for_extension(extension: str, /) -> FileFormat | None: ...
def obstacle_to_holding(format: FileFormat, audio: AudioFormat, /) -> str | None: ...
def usable_cores() -> int: ...
def version() -> str: ...
