import concurrent.futures
import io
import multiprocessing
import os

import numpy
import pytest
from numpy.testing import assert_array_equal

import mochi


def test_read_many_crops_each_file(flac, stereo):
    starts = numpy.arange(9) * 5000
    files = [flac, flac.read_bytes(), str(flac)] * 3
    results = mochi.read_many(files, 100, starts, dtype="int16", threads=3)
    for start, (data, samplerate) in zip(starts, results, strict=True):
        assert samplerate == 44100
        assert_array_equal(data, stereo[start : start + 100])
    assert mochi.read_many([]) == []
    with pytest.raises(ValueError, match="start has 9 values for 1"):
        mochi.read_many([flac], start=starts)


def test_read_many_names_the_first_bad_file(flac):
    with pytest.raises(mochi.DamagedError, match=r"files\[2\]"):
        mochi.read_many([flac, flac, b"no audio", "none.flac"], threads=4)


@pytest.mark.skipif(not os.path.isdir("/proc/self/task"), reason="counts threads in /proc")
def test_no_thread_starts_unasked(stereo):
    counts = set()

    class Watching(io.BytesIO):
        def read(self, size):
            counts.add(len(os.listdir("/proc/self/task")))
            return super().read(size)

    file = Watching()
    mochi.write(file, numpy.tile(stereo, (20, 1)), 8000, format="FLAC")
    before = len(os.listdir("/proc/self/task"))
    file.seek(0)
    mochi.read(file, verify=True)
    assert max(counts) <= before


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs a named pipe")
def test_the_gil_is_released(flac, stereo):
    """The reader waits within the library for bytes that only this thread can send."""
    os.mkfifo("pipe")
    with concurrent.futures.ThreadPoolExecutor(1) as pool:
        reading = pool.submit(mochi.read, "pipe", dtype="int16")
        with open("pipe", "wb") as pipe:
            pipe.write(flac.read_bytes())
        assert_array_equal(reading.result()[0], stereo)


def frames_by_threads(path):
    return sum(len(data) for data, _ in mochi.read_many([path] * 4, threads=2))


@pytest.mark.parametrize("method", {"fork", "spawn"} & set(multiprocessing.get_all_start_methods()))
def test_workers(flac, method):
    assert frames_by_threads(flac) == 200_000
    with multiprocessing.get_context(method).Pool(2) as workers:
        assert workers.map_async(frames_by_threads, [flac] * 4).get(120) == [200_000] * 4
        with pytest.raises(mochi.DamagedError):
            workers.apply_async(mochi.read, [b"no audio"]).get(120)
