#!/usr/bin/env python3
"""Writes sample.wav: three seconds of plucked strings over a bass and a hi-hat, in stereo."""

import math
import random
import struct
import wave
from pathlib import Path

RATE = 44100
FRAMES = 3 * RATE
dice = random.Random(1)


def pluck(pitch: float, seconds: float) -> list[float]:
    """Partials that fade, the higher ones sooner."""
    partials = [
        (2 * math.pi * pitch * k * (1 + 0.0004 * k * k), 1 / k**1.5, 2 + 1.2 * k)
        for k in range(1, 15)
    ]
    times = (n / RATE for n in range(int(seconds * RATE)))
    return [
        min(1.0, t * 400)
        * sum(level * math.exp(-fade * t) * math.sin(speed * t) for speed, level, fade in partials)
        for t in times
    ]


def hi_hat() -> list[float]:
    noise = [dice.gauss(0, 1) for _ in range(6000)]
    return [(noise[n] - noise[n - 3]) * math.exp(-n / 700) for n in range(3, len(noise))]


def main() -> None:
    mix = [[dice.gauss(0, 1.5), dice.gauss(0, 1.5)] for _ in range(FRAMES)]

    def play(sound: list[float], start: float, level: float, pan: float) -> None:
        for frame, value in zip(mix[int(start * RATE) :], sound, strict=False):
            frame[0] += level * value * (1 - pan)
            frame[1] += level * value * pan

    for beat, semitone in enumerate([0, 4, 7, 12, 9, 5, 2, 7, 11, 12]):
        play(pluck(262 * 2 ** (semitone / 12), 3 - beat / 4), beat / 4, 9000, 0.3 + 0.04 * beat)
        if beat % 2:
            play(hi_hat(), beat / 4, 900, 0.7)
    for bar, pitch in enumerate([65.5, 87.4, 98.1]):
        play(pluck(pitch, 3 - bar), bar, 10000, 0.5)

    with wave.open(str(Path(__file__).with_name("sample.wav")), "wb") as out:
        out.setparams((2, 2, RATE, FRAMES, "NONE", ""))
        out.writeframes(
            b"".join(struct.pack("<2h", round(left), round(right)) for left, right in mix)
        )


if __name__ == "__main__":
    main()
