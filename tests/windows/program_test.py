"""mochi.exe as its users meet it, under Wine. tools/windows/test runs this."""

import json
import os
import pty
import shutil
import signal
import subprocess
import tempfile
import time
import unittest
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PRODUCT = ROOT / "build" / "windows"
MOCHI = ["wine", str(PRODUCT / "mochi.exe")]
WAV = (ROOT / "testdata" / "sample.wav").read_bytes()
DAMAGED, USAGE = 1, 2
RAW = ["--raw", "s16le", "--rate", "44100", "--channels", "2"]


def put(name: str, contents: bytes = WAV) -> None:
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_bytes(contents)


def get(name: str) -> bytes:
    return Path(name).read_bytes()


def files() -> list[str]:
    return sorted(str(path) for path in Path().rglob("*") if path.is_file())


def flipped(file: bytes) -> bytes:
    changed = bytearray(file)
    changed[len(file) // 2] ^= 4
    return bytes(changed)


class Program(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.addCleanup(os.chdir, ROOT)
        os.chdir(folder.name)

    def mochi(
        self, *words: str, status: int = 0, feed: bytes = b"", program: list[str] = MOCHI
    ) -> bytes:
        done = subprocess.run(
            [*program, *words], input=feed, capture_output=True, timeout=120, check=False
        )
        self.assertEqual(done.returncode, status, done.stderr)
        return done.stdout

    def wait_until(self, is_so: Callable[[], object]) -> None:
        deadline = time.monotonic() + 60
        while not is_so():
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.02)

    def test_needs_only_the_systems_dlls(self) -> None:
        for name in ("mochi.exe", "mochi.dll"):
            dump = subprocess.check_output(
                ["x86_64-w64-mingw32-objdump", "-p", PRODUCT / name], text=True
            )
            needed = {line.split()[-1].lower() for line in dump.splitlines() if "DLL Name:" in line}
            self.assertEqual(needed, {"advapi32.dll", "kernel32.dll", "msvcrt.dll", "ntdll.dll"})

    def test_unicode_names_and_tags(self) -> None:
        put("Été 声🎵.wav")
        self.mochi("encode", "-T", "TITLE=Прилив?", "Été 声🎵.wav")
        shown = json.loads(self.mochi("info", "--json", "Été 声🎵.flac"))
        self.assertEqual(shown["file"], "Été 声🎵.flac")
        self.assertIn("Прилив?", json.dumps(shown["tags"], ensure_ascii=False))
        self.assertEqual(self.mochi("decode", "Été 声🎵.flac", "-o", "-"), WAV)

    def test_unicode_on_a_console(self) -> None:
        put("Прилив.wav")
        ours, theirs = pty.openpty()
        self.addCleanup(os.close, ours)
        self.addCleanup(os.close, theirs)
        subprocess.run(
            [*MOCHI, "info", "Прилив.wav"], stdin=theirs, stdout=theirs, stderr=theirs, check=True
        )
        os.set_blocking(ours, False)
        self.assertIn("Прилив.wav".encode(), os.read(ours, 65536))

    def test_pipes_are_binary(self) -> None:
        packed = self.mochi("encode", "--format", "mochi", "-", feed=WAV)
        self.assertEqual(self.mochi("decode", "-", feed=packed), WAV)

    def test_wildcards(self) -> None:
        for name in ("one/a.wav", "one/B.WAV", "one/c.wave", "two 2/d.wav", "two 2/ee.wav"):
            put(name)
        self.mochi("encode", "one\\*.wav", "t*\\?.wav", "-o", "out\\")
        self.assertEqual(sorted(os.listdir("out")), ["B.flac", "a.flac", "d.flac"])
        self.mochi("test", "*.none", status=4)

    def test_long_paths(self) -> None:
        deep = "/".join(["a long folder name" * 5] * 4)
        put(f"in/{deep}/a.wav")
        self.mochi("encode", "-r", "--delete-input", "in", "-o", "out")
        self.assertEqual(files(), [f"out/{deep}/a.flac"])
        self.mochi("tag", "-T", "TITLE=Far", f"out/{deep}/*.flac")
        self.assertEqual(self.mochi("decode", f"out/{deep}/a.flac", "-o", "-"), WAV)

    def test_an_input_is_known_under_any_name(self) -> None:
        put("été.wav")
        os.link("été.wav", "link.wav")
        for name in ("ÉTÉ.WAV", "link.wav", "none\\..\\été.wav", "été.wav."):
            self.mochi("encode", "-f", "--format", "flac", "été.wav", "-o", name, status=USAGE)
        self.assertEqual((files(), get("été.wav")), (["link.wav", "été.wav"], WAV))

    def test_outputs_that_differ_in_case_do_not_replace_each_other(self) -> None:
        put("one/a.wav")
        put("two/A.wav")
        self.mochi("encode", "-f", "one/a.wav", "two/A.wav", "-o", "out", status=USAGE)
        self.assertEqual(len(os.listdir("out")), 1)

    def test_an_output_is_whole_or_as_it_was(self) -> None:
        put("a.flac", flipped(self.mochi("encode", "-", feed=WAV)))
        put("a.wav", b"precious")
        self.mochi("decode", "a.flac", status=USAGE)
        self.mochi("decode", "-f", "a.flac", status=DAMAGED)
        self.assertEqual((files(), get("a.wav")), (["a.flac", "a.wav"], b"precious"))

    def test_a_read_only_file_is_never_replaced(self) -> None:
        put("a.wav")
        self.mochi("encode", "-0", "a.wav")
        old = get("a.flac")
        Path("a.flac").chmod(0o444)
        self.mochi("encode", "-f", "a.wav", status=4)
        self.mochi("tag", "-f", "-T", "A=1", "a.flac", status=4)
        self.assertEqual((files(), get("a.flac")), (["a.flac", "a.wav"], old))

    def test_ctrl_c_leaves_nothing(self) -> None:
        with subprocess.Popen(
            [*MOCHI, "encode", "-", "-o", "a.flac"], stdin=subprocess.PIPE
        ) as run:
            assert run.stdin
            run.stdin.write(WAV[:-1000])
            run.stdin.flush()
            self.wait_until(files)
            run.send_signal(signal.SIGINT)
            self.assertNotEqual(run.wait(60), 0)
        self.assertEqual(files(), [])

    def test_ctrl_c_finishes_a_recording(self) -> None:
        words = [*MOCHI, "encode", "-q", *RAW, "-", "-o", "a.flac"]
        with subprocess.Popen(words, stdin=subprocess.PIPE) as run:
            assert run.stdin
            run.stdin.write(WAV[:400_000])
            run.stdin.flush()
            self.wait_until(lambda: files() and get("a.partial.flac"))
            run.send_signal(signal.SIGINT)
            time.sleep(0.5)  # Then the recorder ends, which got the same Ctrl-C.
        self.assertEqual((run.returncode, files()), (0, ["a.flac"]))
        self.assertEqual(self.mochi("decode", "--raw", "s16le", "a.flac", "-o", "-"), WAV[:400_000])

    def test_flac_exe(self) -> None:
        put("a.wav")
        flac = ["wine", shutil.copy(PRODUCT / "flac.exe", "FLAC.EXE")]
        self.mochi(
            "-8", "-V", "--replay-gain", "-T", "ARTIST=声", "a.wav", "-o", "a.flac", program=flac
        )
        self.assertIn(b"REPLAYGAIN_TRACK_GAIN", get("a.flac"))
        self.mochi("-t", "a.flac", program=flac)

    def test_id3_and_ogg_are_built_in_and_libsndfile_is_refused(self) -> None:
        frame = b"TIT2\0\0\0\x16\0\0\0" + "Тихий вечер над рекой".encode("cp1251")
        put(
            "a.flac",
            b"ID3\3\0\0\0\0\0" + bytes([len(frame)]) + frame + self.mochi("encode", "-", feed=WAV),
        )
        self.mochi("encode", "a.flac", "-o", "a.oga")
        self.assertIn("TITLE=Тихий вечер над рекой".encode(), get("a.oga"))
        self.mochi("decode", "a.oga", "-o", "a.voc", status=3)

    def test_editing_and_repairing(self) -> None:
        put("a.wav")
        os.utime("a.wav", (1_000_000_000, 1_000_000_000))
        self.mochi("encode", "a.wav", "-o", "a.mochi")
        self.assertEqual(os.stat("a.mochi").st_mtime, 1_000_000_000)
        self.mochi("tag", "-T", "TITLE=Tide", "a.mochi")
        self.assertIn(b"TITLE=Tide", self.mochi("tag", "a.mochi"))
        self.mochi("protect", "a.mochi")
        put("b.mochi", flipped(get("a.mochi")))
        self.mochi("test", "b.mochi", status=DAMAGED)
        self.mochi("repair", "--exact", "b.mochi", "-o", "c.mochi")
        self.assertEqual(self.mochi("decode", "c.mochi", "-o", "-"), WAV)
        self.assertEqual(files(), ["a.mochi", "a.wav", "b.mochi", "c.mochi"])

    def test_splitting(self) -> None:
        put("Été.wav")
        tracks = 'TRACK 01 AUDIO\nTITLE "Why? A: B"\nINDEX 01 00:00:00\n'
        tracks += "TRACK 02 AUDIO\nINDEX 01 00:01:00\n"
        put("a.cue", f'FILE "Été.wav" WAVE\n{tracks}'.encode())
        self.mochi("split", "a.cue", "-o", "out")
        self.assertEqual(len(os.listdir("out")), 2)
        self.mochi("test", "out\\*.flac")

    def test_an_album_may_end_in_dots_or_a_space(self) -> None:
        for album in ("And Then...", "Tide "):
            put(f"in/{album}.wav")
            put(f"in/{album}.cue", b"TRACK 01 AUDIO\nINDEX 01 00:00:00\n")
        self.mochi("split", "-r", "in", "-o", "out")
        self.assertEqual(files()[4:], ["out/And Then/01.flac", "out/Tide/01.flac"])

    def test_the_systems_own_folders_are_not_entered(self) -> None:
        for folder in ("System Volume Information", "$RECYCLE.BIN/S-1", "$Recycle", "music"):
            put(f"disk/{folder}/a.wav")
        self.mochi("encode", "-r", "disk", "-o", "out")
        self.assertEqual(sorted(os.listdir("out")), ["$Recycle", "music"])

    def test_measuring(self) -> None:
        put("a.wav")
        self.mochi("encode", "a.wav")
        self.assertIn(b"a.flac", self.mochi("analyze", "a.flac"))
        self.assertIn(b"mochi", self.mochi("compare", "--codec", "mochi:5", "a.wav"))
        self.assertIn(b"1110", self.mochi("code", "unary", "3"))


if __name__ == "__main__":
    unittest.main()
