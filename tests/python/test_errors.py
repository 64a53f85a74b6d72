import io
import pickle

import pytest

import mochi

MD5_OFFSET = 26
LENGTH_OFFSET = 21


def flipped(contents, at, bits=1):
    return contents[:at] + bytes([contents[at] ^ bits]) + contents[at + 1 :]


def test_damage_has_a_place_and_survives_pickling(flac):
    contents = flac.read_bytes()
    flac.write_bytes(flipped(contents, len(contents) // 2))
    with pytest.raises(mochi.DamagedError, match="a.flac") as caught:
        mochi.read(flac)
    error = pickle.loads(pickle.dumps(caught.value))
    assert isinstance(error, mochi.DamagedError)
    assert str(error) == str(caught.value)
    assert 20_000 < error.frame <= 25_000
    assert 0 < error.byte <= len(contents) // 2


@pytest.mark.parametrize(
    "harm",
    [
        lambda contents: b"",
        lambda contents: contents[: len(contents) // 2],
        lambda contents: bytes(9000) + contents[9000:],
        lambda contents: flipped(contents, LENGTH_OFFSET, 0x0F),  # It claims 17 days.
    ],
)
def test_lost_audio_is_never_a_success(flac, harm):
    with pytest.raises(mochi.DamagedError):
        mochi.read(harm(flac.read_bytes()))


def test_a_length_that_is_too_low_needs_the_md5_to_vouch_for_the_rest(flac):
    contents = flipped(flac.read_bytes(), LENGTH_OFFSET + 3, 0x80)
    with pytest.warns(mochi.AudioWarning, match="length is taken from the frames"):
        data, _ = mochi.read(contents)
    assert data.tobytes() == mochi.read(flac)[0].tobytes()
    with pytest.raises(mochi.DamagedError):
        mochi.read(contents[:MD5_OFFSET] + bytes(16) + contents[MD5_OFFSET + 16 :])


@pytest.mark.parametrize("part", [{}, {"start": 9000, "frames": 10}])
def test_verify_adds_the_md5(flac, part):
    contents = flipped(flac.read_bytes(), MD5_OFFSET)
    assert len(mochi.read(contents, **part)[0]) > 0
    with pytest.raises(mochi.DamagedError, match="MD5"):
        mochi.read(contents, verify=True, **part)


@pytest.mark.parametrize("places", [[9000], [9000, 10]])
def test_verify_survives_seeking(flac, stereo, places):
    def read_after_seeking(contents):
        with mochi.SoundFile(contents, verify=True) as file:
            for place in places:
                file.seek(place)
            return file.read(dtype="int16")

    assert (read_after_seeking(flac.read_bytes()) == stereo[places[-1] :]).all()
    with pytest.raises(mochi.DamagedError, match="MD5"):
        read_after_seeking(flipped(flac.read_bytes(), MD5_OFFSET))


def test_the_systems_errors_are_pythons(stereo):
    with pytest.raises(FileNotFoundError) as caught:
        mochi.read("none.flac")
    assert caught.value.filename == "none.flac"
    with pytest.raises(IsADirectoryError):
        mochi.read(".")
    with pytest.raises(FileNotFoundError):
        mochi.write("none/a.flac", stereo, 8000)


def test_a_file_objects_error_passes_through(flac):
    class Broken(io.BytesIO):
        def read(self, size):
            if self.tell() > 0:
                raise ConnectionResetError
            return super().read(100)

    with pytest.raises(ConnectionResetError):
        mochi.read(Broken(flac.read_bytes()))


def test_the_librarys_warnings_are_pythons(flac):
    with pytest.warns(mochi.AudioWarning, match="after the audio"):
        mochi.read(flac.read_bytes() + b"junk that is no tag")
