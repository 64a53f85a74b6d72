"""The library's errors and warnings as Python's."""

import os
import sys
import warnings

_DAMAGED, _USAGE, _UNSUPPORTED = 1, 2, 3


class Error(RuntimeError):
    """Something is wrong with a file. What is not known of the place is None.

    Attributes:
        message: The cause alone.
        file: The file's name.
        byte: The offset in the file.
        frame: The offset in the audio, in samples of one channel.
    """

    __module__ = "mochi"

    def __init__(
        self,
        message: str,
        file: str | None = None,
        byte: int | None = None,
        frame: int | None = None,
    ) -> None:
        super().__init__(message, file, byte, frame)  # Pickling rebuilds it from these.
        self.message = message
        self.file = file
        self.byte = byte
        self.frame = frame

    def __str__(self) -> str:
        known = {"byte": self.byte, "frame": self.frame}
        place = ", ".join(f"{unit} {at}" for unit, at in known.items() if at is not None)
        return _about(self.file, self.message + (f" (at {place})" if place else ""))


class DamagedError(Error):
    """The file is damaged, or is no audio file."""

    __module__ = "mochi"


class UnsupportedError(Error):
    """The audio is valid, but beyond mochi or the chosen format."""

    __module__ = "mochi"


class AudioWarning(UserWarning):
    """Something was guessed, or could not be kept."""

    __module__ = "mochi"


def _about(file: str | None, text: str) -> str:
    return text if file is None else f"{file}: {text}"


def from_library(
    kind: int, message: str, file: str | None, byte: int | None, frame: int | None, errno: int
) -> Exception:
    if kind == _DAMAGED:
        return DamagedError(message, file, byte, frame)
    if kind == _UNSUPPORTED:
        return UnsupportedError(message, file, byte, frame)
    if errno:
        return OSError(errno, message, file)
    return (ValueError if kind == _USAGE else OSError)(_about(file, message))


def warn(message: str, file: str | None) -> None:
    """Blames the first caller outside this package."""
    level, frame = 1, sys._getframe()
    while frame.f_back and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        level, frame = level + 1, frame.f_back
    warnings.warn(_about(file, message), AudioWarning, stacklevel=level)
