#!/usr/bin/env python3
"""Usage: make.py BUILD_FOLDER. Writes the golden files that are missing, and the manifest.

A golden file is never written again: it shows that files from the past still open. The manifest
has the XXH3 of the audio and of the file that went in, so it owes nothing to any decoder.
"""

import ctypes
import ctypes.util
import math
import random
import struct
import subprocess
import sys
import tempfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

FOLDER = Path(__file__).parent
BUILD = Path(sys.argv[1]).resolve()
INTEGER, FLOAT, A_LAW, MU_LAW = 1, 3, 6, 7  # WAV's format tags.
XXHASH = ctypes.CDLL(ctypes.util.find_library("xxhash"))
XXHASH.XXH3_64bits.restype = ctypes.c_uint64


def xxh3(data: bytes) -> int:
    return XXHASH.XXH3_64bits(data, ctypes.c_size_t(len(data)))


@dataclass
class Audio:
    """Each channel is a list of integers: values, codes or the bit patterns of floats."""

    channels: list[list[int]]
    bits: int = 16
    kind: int = INTEGER
    mask: int = 0

    @property
    def width(self) -> int:
        return (self.bits + 7) // 8

    def interleaved(self, shift: int = 0, offset: int = 0, order: str = "little") -> bytes:
        return b"".join(
            (((sample << shift) + offset) % 256**self.width).to_bytes(self.width, order)
            for frame in zip(*self.channels, strict=False)
            for sample in frame
        )


# Signals


def noise(frames: int, seed: int) -> list[float]:
    """Nearly normal, from the one generator that Python keeps the same."""
    dice = random.Random(seed)
    return [2 * (dice.random() + dice.random() + dice.random() - 1.5) for _ in range(frames)]


def voice(frames: int, seed: int, hiss: float = 0.002) -> list[float]:
    """Notes of several partials that fade, within -1 to 1."""

    def partials(n: int) -> float:
        pitch = 0.02 + 0.007 * ((seed + n // 2500) % 5)
        return sum(math.sin(pitch * k * n + seed * k) / k for k in range(1, 9))

    return [
        math.exp(-(n % 2500) / 1500) * (0.4 * partials(n) + hiss * grain)
        for n, grain in enumerate(noise(frames, seed))
    ]


def band(frames: int, channels: int, hiss: float = 0.002) -> list[list[float]]:
    """Three voices, of which each channel has its own mix and delay."""
    a, b, c = (voice(frames + 4, seed, hiss) for seed in (1, 2, 3))
    return [
        [
            (a[n + i % 4] * (1 + i % 3) + b[n] * (3 - i % 3) + c[n] * (i % 5 - 2)) / 6
            + hiss / 20 * grain
            for n, grain in enumerate(noise(frames, 10 + i))
        ]
        for i in range(channels)
    ]


def rounded(signal: list[float], bits: int) -> list[int]:
    return [round(x * (2 ** (bits - 1) - 1)) for x in signal]


def integers(signals: list[list[float]], bits: int, mask: int = 0) -> Audio:
    return Audio([rounded(signal, bits) for signal in signals], bits, mask=mask)


def patterns(values: list[float], bits: int) -> list[int]:
    return [int.from_bytes(struct.pack("<f" if bits == 32 else "<d", x), "little") for x in values]


def singles(values: list[float]) -> list[float]:
    return [struct.unpack("f", struct.pack("f", x))[0] for x in values]


def with_specials(samples: list[int], bits: int, every: int) -> list[int]:
    """Both signs of zero, subnormals, the extremes, infinity, and quiet and signalling NaN."""
    one = 1 << (23 if bits == 32 else 52)
    infinity = (1 << bits - 1) - one
    sizes = [0, 1, one - 1, one, infinity - 1, infinity, infinity + 1, infinity + one // 2 + 5]
    specials = [size | sign << bits - 1 for sign in (1, 0) for size in sizes]
    return [specials[n // every % 16] if n % every == 7 else x for n, x in enumerate(samples)]


def floats(bits: int) -> Audio:
    """A channel for each way to map floats."""
    frames = 700
    free = voice(frames, 1)
    steps = rounded(voice(frames, 2), 14)
    channels = [
        patterns(values, bits)
        for values in (
            [x / 32768 for x in steps],
            [x / 32767 for x in steps],
            [x * 0.000123456789 for x in steps],
            singles([x / 32767 for x in steps]),
            [x * 0.8 ** (n / 4) if n % 100 < 90 else 0 for n, x in enumerate(free)],
            [struct.unpack("e", struct.pack("e", x))[0] for x in free],
            [x * (1e-38 if bits == 32 else 3e-308) for x in free],
            [-math.inf] * frames,
        )
    ]
    channels[0] = with_specials(channels[0], bits, 400)
    return Audio(
        channels + [with_specials(patterns(free, bits), bits, 40), channels[1]], bits, FLOAT
    )


def companded(kind: int) -> Audio:
    """A tone in codes, then every code."""

    def code(x: float) -> int:
        level = round(127 * math.log1p(255 * abs(x)) / math.log(256))
        return (level ^ (0x55 if kind == A_LAW else 0x7F)) | (0x80 if x >= 0 else 0)

    return Audio([[code(x) for x in voice(1500, 3)] + list(range(256))], 8, kind)


def value_sets() -> Audio:
    """Audio that was made louder, so that it lacks most values."""
    return Audio(
        [
            [round(x * gain) for x in rounded(signal, 9)]
            for signal, gain in zip(band(3000, 2, 0.02), (77.7, 5.3), strict=False)
        ]
    )


def loop() -> Audio:
    """Noisy bars that come again, at two distances, with something new between them."""
    first, second, other = (
        voice(frames, seed, 0.05) for frames, seed in ((1300, 1), (1100, 2), (1200, 3))
    )
    return integers([first + first + second + other + second + first], 12)


def extremes() -> Audio:
    """Full scale, and clicks out of near silence."""
    low, high = -(2**31), 2**31 - 1
    square = [low if n // 3 % 2 else high for n in range(1200)]
    clicks = [low if n % 397 == 396 else round(x) for n, x in enumerate(noise(1200, 1))]
    return Audio(
        [
            square,
            clicks,
            rounded(voice(1200, 2), 32),
            [x << 9 for x in rounded(voice(1200, 3), 23)],
        ],
        32,
    )


def crowd() -> Audio:
    """1024 channels: coded, constant and repeated."""
    coded = integers(band(60, 24, 0.02), 8).channels
    channels: list[list[int]] = []
    for c in range(1024):
        channels.append(
            coded[c // 43]
            if c % 43 == 0
            else channels[c - 2]
            if c % 43 == 2
            else [c % 256 - 128] * 60
        )
    return Audio(channels, 8)


def tails() -> Audio:
    """A channel for each shape of residual, at levels that rise through every table."""
    dice = random.Random(1)
    spreads: list[Callable[[], float]] = [
        lambda: -math.log(1 - dice.random()),
        lambda: (1 - dice.random()) ** -0.4 - 1,
        lambda: abs(sum(dice.random() - 0.5 for _ in range(6))) * (1 - dice.random()) ** -0.25,
        lambda: abs(sum(dice.random() - 0.5 for _ in range(6))),
    ]
    return Audio(
        [
            [
                round(spread() * 2 ** (n / 400 - 3)) * (1 if dice.random() < 0.5 else -1)
                for n in range(5600)
            ]
            for spread in spreads
        ],
        24,
    )


def stillness() -> Audio:
    """Bursts that restart the lattices; a level so long that Q is capped and a shape forgets."""
    burst = rounded([x / 3 for x in noise(200, 1)], 32)
    return Audio([[0] * 3000 + burst + [2**25 + 1] * 76000 + burst], 32)


def with_pause(frames: int, pause: int) -> Audio:
    sound = rounded(voice(frames, 1), 8)
    return Audio([sound + [0] * pause + sound], 8)


# Files


def chunk(name: bytes, body: bytes, order: str = "little") -> bytes:
    return name + len(body).to_bytes(4, order) + body + b"\0" * (len(body) % 2)


def wav(audio: Audio, tail: bytes = b"") -> bytes:
    """Without a tail, this is the plain WAV file, which needs no envelope."""
    count, width = len(audio.channels), audio.width
    is_integer = audio.kind == INTEGER
    is_extensible = audio.mask or count > 2 or (is_integer and audio.bits not in (8, 16))
    header = struct.pack(
        "<HHIIHH",
        0xFFFE if is_extensible else audio.kind,
        count,
        8000,
        8000 * count * width,
        count * width,
        8 * width,
    )
    if is_extensible:
        mask = audio.mask or dict(
            enumerate([0x4, 0x3, 0x7, 0x33, 0x607, 0x60F, 0x70F, 0x63F], 1)
        ).get(count, 0)
        header += struct.pack("<HHII", 22, audio.bits, mask, audio.kind) + bytes.fromhex(
            "00001000800000aa00389b71"
        )
    elif not is_integer:
        header += bytes(2)
    fact = b"" if is_integer else chunk(b"fact", struct.pack("<I", len(audio.channels[0])))
    data = audio.interleaved(8 * width - audio.bits, 128 if is_integer and width == 1 else 0)
    return chunk(b"RIFF", b"WAVE" + chunk(b"fmt ", header) + fact + chunk(b"data", data) + tail)


def aiff(audio: Audio) -> bytes:
    rate = bytes.fromhex("400bfa00000000000000")  # 8000
    common = struct.pack(">HIH", len(audio.channels), len(audio.channels[0]), audio.bits) + rate
    sound = bytes(8) + audio.interleaved(8 * audio.width - audio.bits, order="big")
    parts = [(b"COMM", common), (b"SSND", sound), (b"NAME", b"Golden")]
    return chunk(
        b"FORM", b"AIFF" + b"".join(chunk(name, body, "big") for name, body in parts), "big"
    )


def png() -> bytes:
    parts = [
        b"IHDR" + struct.pack(">IIBBBBB", 1, 1, 8, 0, 0, 0, 0),
        b"IDAT" + zlib.compress(b"\0\x80"),
        b"IEND",
    ]
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(part) - 4) + part + struct.pack(">I", zlib.crc32(part))
        for part in parts
    )


def encode(source: bytes, *options: str, piped: bool = False) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in").write_bytes(source)
        Path(folder, "cover.png").write_bytes(png())
        command = [BUILD / "mochi", "encode", "-q", "--format", "mochi", *options]
        printed = subprocess.run(
            command + (["-"] if piped else ["in", "-o", "out"]),
            cwd=folder,
            input=source if piped else b"",
            stdout=subprocess.PIPE,
            check=True,
        ).stdout
        return printed if piped else Path(folder, "out").read_bytes()


def encode_with_library(audio: Audio, level: int) -> bytes:
    """The program takes samples of fewer than 4 bits as 4."""

    class Buffer(ctypes.Structure):
        _fields_ = [("data", ctypes.c_void_p), ("size", ctypes.c_size_t)]

    library = ctypes.CDLL(BUILD / "codec/libmochi.so")
    library.mochi_options_new.restype = ctypes.c_void_p
    options = ctypes.c_void_p(library.mochi_options_new())
    library.mochi_options_set_file_format(options, 1)
    library.mochi_options_set_level(options, level)
    form = struct.pack("IHBBII", 8000, len(audio.channels), audio.bits, 0, 0, 0)
    file = Buffer()
    frames = ctypes.c_size_t(len(audio.channels[0]))
    if (
        library.mochi_encode(audio.interleaved(), frames, form, options, ctypes.byref(file), None)
        != 0
    ):
        raise RuntimeError("mochi_encode failed")
    return ctypes.string_at(file.data, file.size)


def with_unknown_record(file: bytes) -> bytes:
    """Adds an optional record, as a later version might, with its size in an overlong form."""
    record = bytes.fromhex("f96dfe00c085")
    record += struct.pack(">H", xxh3(record) % 2**16) + b"later"
    after_start = 40
    return (
        file[:after_start] + record + struct.pack(">I", xxh3(record) % 2**32) + file[after_start:]
    )


class Golden(NamedTuple):
    name: str
    audio: Audio
    original: bytes
    file: bytes


def goldens() -> Iterator[Golden]:
    def at(name: str, audio: Audio, *levels: int) -> list[Golden]:
        return [
            Golden(f"{name}-{level}", audio, wav(audio), encode(wav(audio), f"-{level}"))
            for level in levels
        ]

    yield from at("stereo", integers(band(9000, 2), 14), 0, 3, 5)
    yield from at("short-stereo", integers(band(2200, 2), 16), 6, 7, 8)
    yield from at("surround", integers(band(700, 6), 24, mask=0x3F), 5, 6)
    yield from at("1024-channels", crowd(), 5, 6)
    yield from at("32-bit", extremes(), 5, 7)
    yield from at("float32", floats(32), 5, 6)
    yield from at("float64", floats(64), 5, 6)
    yield from at("a-law", companded(A_LAW), 5, 6)
    yield from at("mu-law", companded(MU_LAW), 5, 6)
    yield from at("value-sets", value_sets(), 5, 6)
    yield from at("loop", loop(), 7, 8, 9)
    yield from at("tails", tails(), 2)
    yield from at("stillness", stillness(), 6)
    yield from at("chunks", with_pause(1000, 131000), 1)
    yield from at("verbatim", integers([[x / 3 for x in noise(3, 1)]], 20), 5)
    yield from at("empty", Audio([[]]), 5)

    signs = Audio([[-(x < 0) for x in voice(3000, 1, 0.05)]], 1)
    yield from (
        Golden(f"1-bit-{level}", signs, wav(signs), encode_with_library(signs, level))
        for level in (5, 6)
    )

    clip = integers(band(400, 2), 12)
    info = chunk(b"LIST", b"INFO" + chunk(b"INAM", b"Golden\0"))
    yield Golden(
        "tagged", clip, aiff(clip), encode(aiff(clip), "-T", "ARTIST=餅", "--picture", "cover.png")
    )
    yield Golden("unknown-record", clip, wav(clip), with_unknown_record(encode(wav(clip))))
    stream = with_pause(500, 66000)
    yield Golden("piped", stream, wav(stream, info), encode(wav(stream, info), "-0", piped=True))


def main() -> None:
    lines = []
    for name, audio, original, file in goldens():
        path = FOLDER / f"{name}.mochi"
        if not path.exists():
            path.write_bytes(file)
        lines.append(f"{xxh3(audio.interleaved()):016x} {xxh3(original):016x} {path.name}\n")
    (FOLDER / "manifest.txt").write_text("".join(lines))


if __name__ == "__main__":
    main()
