import io
import os

import numpy
import pytest
import soundfile
from numpy.testing import assert_array_equal

import mochi


class Pipe:
    """Neither seeks nor tells."""

    def __init__(self, contents=b""):
        self.memory = io.BytesIO(contents)
        self.read, self.write = self.memory.read, self.memory.write


@pytest.mark.parametrize(
    "view",
    [
        numpy.asfortranarray,
        lambda audio: audio[::-3],
        lambda audio: audio[:, 1],
        lambda audio: audio.astype(">i2"),
        lambda audio: numpy.broadcast_to(audio[:1], (100, 2)),
        lambda audio: audio[:0],
    ],
)
@pytest.mark.parametrize("name", ["a.flac", "a.mochi", "a.wav"])
def test_any_strides(stereo, view, name):
    mochi.write(name, view(stereo), 8000)
    assert_array_equal(mochi.read(name, dtype="int16", verify=True)[0], view(stereo))


@pytest.mark.parametrize("dtype", ["float32", "float64"])
def test_floats_stay_exact_in_many_channels(dtype):
    patterns = numpy.random.default_rng(1).bytes(40 * 1024 * numpy.dtype(dtype).itemsize)
    audio = numpy.frombuffer(patterns, dtype).reshape(40, 1024)
    mochi.write("a.mochi", audio, 48000, level=0)
    assert mochi.read("a.mochi", dtype=dtype)[0].tobytes() == patterns


@pytest.mark.parametrize("shift, subtype", [(16, "PCM_16"), (8, "PCM_24"), (0, "PCM_32")])
def test_int32_keeps_the_bits_that_it_uses(stereo, shift, subtype):
    audio = stereo.astype("int32") << shift
    mochi.write("a.flac", audio, 8000)
    assert mochi.info("a.flac").subtype == subtype
    assert_array_equal(mochi.read("a.flac", dtype="int32")[0], audio)


def test_floats_are_not_rounded_unasked(flac):
    before = flac.read_bytes()
    with pytest.raises(mochi.UnsupportedError, match="subtype"):
        mochi.write(flac, [0.1, 0.2], 8000)
    assert flac.read_bytes() == before
    assert os.listdir() == ["a.flac"]


def test_clipping_is_a_warning():
    with pytest.warns(mochi.AudioWarning, match="a.flac.*clipped") as caught:
        mochi.write("a.flac", [0.5, 7.0], 8000, "PCM_16")
    assert caught[0].filename == __file__
    assert mochi.read("a.flac", dtype="int16")[0].tolist() == [16384, 32767]


@pytest.mark.parametrize("name", ["a.flac", "a.mochi"])
def test_tags(stereo, name):
    mochi.write(name, stereo, 8000, tags={"title": "Été 声", "ARTIST": ["A", "B"]})
    assert mochi.info(name).tags == {"TITLE": ["Été 声"], "ARTIST": ["A", "B"]}
    with pytest.raises(ValueError, match="key"):
        mochi.write(name, stereo, 8000, tags={"é": "x"})
    for value in (b"bytes", None, [None]):
        with pytest.raises(TypeError, match="must be text"):
            mochi.write(name, stereo, 8000, tags={"TITLE": value})


def test_open_file_appears_on_closing(stereo):
    with mochi.SoundFile("a.flac", "w", 8000, 2) as file:
        file.title = "Tide"
        for piece in numpy.array_split(stereo, 7):
            file.write(piece)
        assert file.tell() == len(stereo)
        assert not os.path.exists("a.flac")
    assert (file.frames, file.subtype) == (len(stereo), "PCM_16")
    with soundfile.SoundFile("a.flac") as theirs:
        assert theirs.title == "Tide"
        assert_array_equal(theirs.read(dtype="int16"), stereo)


def test_failure_in_the_block_leaves_nothing(stereo):
    with pytest.raises(mochi.UnsupportedError), mochi.SoundFile("a.flac", "w", 8000, 2) as file:
        file.write(stereo)
        file.write(stereo / 7)
    assert os.listdir() == []


def test_refused_audio_does_not_empty_the_old_file(flac):
    before = flac.read_bytes()
    file = mochi.SoundFile(flac, "w", 8000, 1)
    with pytest.raises(mochi.UnsupportedError):
        file.write([0.1, 0.2])
    with pytest.raises(ValueError, match="refused"):
        file.close()
    assert flac.read_bytes() == before


def test_a_file_that_would_block_loses_nothing_unnoticed(stereo):
    class Full(io.RawIOBase):
        def write(self, data):
            return None

    with pytest.raises(BlockingIOError):
        mochi.write(Full(), stereo, 8000, format="FLAC")


@pytest.mark.parametrize("buffering", [0, -1])
def test_files_that_append(stereo, buffering):
    with open("a.flac", "ab", buffering) as file:
        mochi.write(file, stereo, 8000)
    assert_array_equal(mochi.read("a.flac", dtype="int16")[0], stereo)
    with (
        open(os.open("a.flac", os.O_WRONLY | os.O_TRUNC | os.O_APPEND), "wb", buffering) as file,
        pytest.raises(OSError, match="only at its end"),
    ):
        mochi.write(file, stereo, 8000, format="FLAC")


@pytest.mark.parametrize("format", ["FLAC", "MOCHI"])
def test_streams_of_no_stated_length(stereo, format):
    audio, pipe = numpy.tile(stereo, (3, 1)), Pipe()
    with mochi.SoundFile(pipe, "w", 8000, 2, format=format, level=0) as file:
        file.write(audio)
    contents = pipe.memory.getvalue()
    for verify in (False, True):
        ending = mochi.read(contents, start=-9, dtype="int16", verify=verify)[0]
        assert_array_equal(ending, audio[-9:])
    assert_array_equal(mochi.read(Pipe(contents), dtype="int16")[0], audio)
    assert mochi.info(contents).frames == mochi.info(Pipe(contents)).frames == len(audio)


def test_threads_and_file_objects_change_no_byte(stereo):
    audio, memory = numpy.tile(stereo, (9, 1)), io.BytesIO()
    mochi.write("a.flac", audio, 8000)
    mochi.write(memory, audio, 8000, format="FLAC", threads=3)
    with open("a.flac", "rb") as file:
        assert file.read() == memory.getvalue()


@pytest.mark.parametrize("format", ["FLAC", "MOCHI"])
def test_compress_and_restore(stereo, tmp_path, format):
    with soundfile.SoundFile("a.wav", "w", 8000, 2, "PCM_24") as file:
        file.title = "Tide"
        file.write(stereo)
    original = (tmp_path / "a.wav").read_bytes()
    packed = mochi.compress(original, format=format)
    assert mochi.info(packed).format == format
    assert mochi.restore(packed) == original

    mochi.compress("a.wav", f"a.{format}", tags={"ALBUM": "Sea"})
    mochi.restore(f"a.{format}", "b.wav")
    assert (tmp_path / "b.wav").read_bytes() == original
    assert mochi.info(f"a.{format}").tags["ALBUM"] == ["Sea"]
    with pytest.raises(ValueError, match="replace the input"):
        mochi.restore(f"a.{format}", f"./a.{format}")


@pytest.mark.parametrize(
    ("name", "mark", "format"),
    [("a.aifc", b"AIFC", "AIFF"), ("a.bwf", b"WAVE", "WAV"), ("a.bw64", b"BW64", "RF64")],
)
def test_an_extension_means_what_it_does_to_the_program(stereo, name, mark, format):
    with mochi.SoundFile(name, "w", 44100, 2) as file:
        file.write(stereo)
    with open(name, "rb") as written:
        assert mark in written.read(12)
    assert file.format == mochi.info(name).format == format
