"""Times mochi beside soundfile, and sphn if it is installed, reading FLAC to float32.

Usage: python tools/benchmarks/python_package.py SPEECH MUSIC
Both are folders of recordings, which are joined and cut to the lengths of each case.
"""

import importlib.util
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy
import soundfile
from numpy.typing import NDArray

import mochi

ROUNDS = 5
CLIPS = 300
Crop = tuple[str, int, int]  # The path, the first frame, and the count or -1.
Work = Callable[[], object]


def joined(folder: Path) -> tuple[NDArray[Any], int]:
    parts = mochi.read_many(sorted(folder.iterdir()), dtype="int16")
    return numpy.concatenate([data for data, _ in parts]), parts[0][1]


def race(name: str, rivals: dict[str, Work]) -> None:
    """The rivals take turns, so that noise meets all alike, and each one's best round counts."""
    best = dict.fromkeys(rivals, float("inf"))
    for _ in range(ROUNDS):
        for rival, work in rivals.items():
            start = time.perf_counter()
            work()
            best[rival] = min(best[rival], time.perf_counter() - start)
    speeds = [f"{rival} {best['soundfile'] / seconds:.1f}x" for rival, seconds in best.items()]
    print(f"{name:34} soundfile takes {1000 * best['soundfile']:6.1f} ms:", ", ".join(speeds[1:]))


def readers(crops: list[Crop], rate: int) -> dict[str, Work]:
    def by(read: Callable[..., Any]) -> Work:
        return lambda: sum(
            len(read(path, frames, start, dtype="float32")[0]) for path, start, frames in crops
        )

    rivals = {"soundfile": by(soundfile.read), "mochi": by(mochi.read)}
    if importlib.util.find_spec("sphn"):
        import sphn

        rivals["sphn"] = lambda: sum(
            sphn.read(path, start_sec=start / rate, duration_sec=frames / rate)[0].size
            if frames > 0
            else sphn.read(path)[0].size
            for path, start, frames in crops
        )
    return rivals


def speech_cases(folder: Path, work: Path) -> None:
    audio, rate = joined(folder)
    for seconds in (3, 12):
        paths = [str(work / f"{seconds}-{number}.flac") for number in range(CLIPS)]
        for number, path in enumerate(paths):
            start = number * 20_011 % (len(audio) - seconds * rate)
            soundfile.write(path, audio[start : start + seconds * rate], rate)
        race(f"Speech clips of {seconds} s", readers([(path, 0, -1) for path in paths], rate))
    race("1 s of those", readers([(path, 500 * n, rate) for n, path in enumerate(paths)], rate))
    race(
        "read_many of those, two threads",
        {
            "soundfile": lambda: [soundfile.read(path, dtype="float32") for path in paths],
            "mochi": lambda: mochi.read_many(paths, dtype="float32", threads=2),
        },
    )


def music_cases(folder: Path, work: Path) -> None:
    audio, rate = joined(folder)
    path, copy = str(work / "music.flac"), str(work / "copy.flac")
    soundfile.write(path, audio, rate)
    starts = [number * 7_654_321 % (len(audio) - rate) for number in range(200)]
    race("1 s of long music", readers([(path, start, rate) for start in starts], rate))
    race("All of it", readers([(path, 0, -1)], rate))
    race(
        "Writing it as FLAC",
        {
            "soundfile": lambda: soundfile.write(copy, audio, rate),
            "mochi": lambda: mochi.write(copy, audio, rate),
        },
    )


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        speech_cases(Path(sys.argv[1]), Path(scratch))
        music_cases(Path(sys.argv[2]), Path(scratch))
