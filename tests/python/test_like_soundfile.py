import io

import numpy
import pytest
import soundfile
from numpy.testing import assert_array_equal

import mochi

DTYPES = ["float64", "float32", "int32", "int16"]
KINDS = [
    *(("FLAC", subtype) for subtype in ("PCM_S8", "PCM_16", "PCM_24")),
    *(("WAV", subtype) for subtype in ("PCM_U8", "PCM_24", "PCM_32", "ULAW", "ALAW")),
    *((format, "PCM_16") for format in ("AIFF", "CAF", "AU", "W64", "RF64")),
]


def assert_same(ours, theirs):
    assert_array_equal(ours, theirs, strict=True)


@pytest.mark.parametrize("format, subtype", KINDS)
@pytest.mark.parametrize("channels", [1, 2, 3])
def test_samples_and_info(format, subtype, channels):
    noise = numpy.random.default_rng(2).uniform(-1, 1, (9000, channels))
    soundfile.write("a", noise, 22050, subtype, format=format)
    for dtype in DTYPES:
        assert_same(mochi.read("a", dtype=dtype)[0], soundfile.read("a", dtype=dtype)[0])
    for field in ("samplerate", "channels", "frames", "duration", "format", "subtype"):
        assert getattr(mochi.info("a"), field) == getattr(soundfile.info("a"), field)


@pytest.mark.parametrize(
    "part",
    [
        {"frames": 0},
        {"frames": 100, "start": 4090},
        {"frames": 100, "start": 49_950},
        {"frames": 100, "start": 49_950, "fill_value": 0.5},
        {"start": -500},
        {"start": -99_999, "stop": -10},
        {"start": 60_000},
        {"start": 10, "stop": 5},
        {"stop": 99_999, "fill_value": 0},
        {"stop": 1, "always_2d": True},
    ],
)
@pytest.mark.parametrize("verify", [False, True])
def test_parts(flac, part, verify):
    assert_same(mochi.read(flac, verify=verify, **part)[0], soundfile.read(flac, **part)[0])


@pytest.mark.parametrize("part", [{}, {"frames": 7}, {"start": -3}, {"start": -3, "fill_value": 1}])
def test_out(flac, part):
    ours, theirs = numpy.zeros((2, 10, 2), "float32")
    found = mochi.read(flac, out=ours, **part)[0]
    assert_same(found, soundfile.read(flac, out=theirs, **part)[0])
    assert_same(ours, theirs)
    assert numpy.shares_memory(found, ours)


@pytest.mark.parametrize(
    "options",
    [
        {"blocksize": 7000},
        {"blocksize": 10_000},
        {"blocksize": 7000, "overlap": 6000, "dtype": "int16"},
        {"blocksize": 7000, "overlap": 500, "fill_value": 0, "start": 1234, "frames": 20_000},
        {"blocksize": 7000, "overlap": 500, "fill_value": 1, "start": 45_000, "frames": 20_000},
        {"blocksize": 300, "stop": 1000, "overlap": 100},
    ],
)
def test_blocks(flac, options):
    pairs = zip(mochi.blocks(flac, **options), soundfile.blocks(flac, **options), strict=True)
    for ours, theirs in pairs:
        assert_same(ours, theirs)


def test_open_file(flac):
    with mochi.SoundFile(flac) as ours, soundfile.SoundFile(flac) as theirs:
        assert len(ours) == theirs.frames
        for move in ((40_000,), (-100, mochi.SEEK_CUR), (-5, mochi.SEEK_END), (0,)):
            assert ours.seek(*move) == theirs.seek(*move)
            assert_same(ours.read(50), theirs.read(50))
            assert ours.tell() == theirs.tell()
        with pytest.raises(ValueError, match="outside"):
            ours.seek(50_001)
    assert ours.closed
    for field in ("frames", "samplerate", "channels", "format", "subtype"):
        assert getattr(ours, field) == getattr(theirs, field)
    with pytest.raises(ValueError, match="closed"):
        ours.read()


@pytest.mark.parametrize("subtype", ["PCM_16", "PCM_24"])
@pytest.mark.parametrize("dtype", ["float64", "float32"])
def test_rounding_into_flac(subtype, dtype):
    audio = numpy.append(numpy.random.default_rng(3).uniform(-1, 1, 5000), [1, -1]).astype(dtype)
    for module in (mochi, soundfile):
        module.write(f"{module.__name__}.flac", audio, 8000, subtype)
    assert_same(soundfile.read("mochi.flac")[0], soundfile.read("soundfile.flac")[0])


def test_every_kind_of_file(flac, stereo):
    contents = flac.read_bytes()
    after_other_bytes = io.BytesIO(b"other" + contents)
    after_other_bytes.seek(5)
    with open(flac, "rb") as opened, open(flac, "rb") as for_its_number:
        files = [str(flac), contents, bytearray(contents), opened, for_its_number.fileno()]
        for file in [*files, after_other_bytes]:
            assert_same(mochi.read(file, dtype="int16")[0], stereo)


def test_what_we_lack_is_refused_by_name(flac, stereo):
    with pytest.raises(TypeError, match="closefd"):
        mochi.read(flac, closefd=False)
    with pytest.raises(TypeError, match="endian"):
        mochi.write("b.flac", stereo, 8000, endian="BIG")
    with pytest.raises(mochi.UnsupportedError, match="r\\+"):
        mochi.SoundFile(flac, "r+")
    with pytest.raises(mochi.UnsupportedError, match="MP3"):
        mochi.write("b.mp3", stereo, 8000)
    with pytest.raises(ValueError, match="int64"):
        mochi.read(flac, dtype="int64")
