import numpy
import pytest
import soundfile


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def stereo():
    """50,000 frames of a noisy tone."""
    noise = numpy.random.default_rng(1).integers(-300, 300, (50_000, 2))
    return (noise + 9000 * numpy.sin(numpy.arange(50_000) / 9)[:, None]).astype("int16")


@pytest.fixture
def flac(stereo, tmp_path):
    """That audio, as libFLAC writes it."""
    soundfile.write("a.flac", stereo, 44100)
    return tmp_path / "a.flac"
