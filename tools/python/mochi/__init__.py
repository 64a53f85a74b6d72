"""Fast lossless audio for NumPy, with the names and the habits of soundfile.

It reads and writes FLAC, .mochi, WAV, AIFF, CAF and AU.
"""

from . import _native
from ._errors import AudioWarning, DamagedError, Error, UnsupportedError
from ._functions import Info, blocks, info, read, write
from ._many import read_many
from ._sound_file import SEEK_CUR, SEEK_END, SEEK_SET, SoundFile
from ._whole_files import compress, restore

__version__: str = _native.version()

# What scripts that were written for soundfile catch.
SoundFileError = SoundFileRuntimeError = LibsndfileError = Error

__all__ = [
    "SEEK_CUR",
    "SEEK_END",
    "SEEK_SET",
    "AudioWarning",
    "DamagedError",
    "Error",
    "Info",
    "LibsndfileError",
    "SoundFile",
    "SoundFileError",
    "SoundFileRuntimeError",
    "UnsupportedError",
    "blocks",
    "compress",
    "info",
    "read",
    "read_many",
    "restore",
    "write",
]
