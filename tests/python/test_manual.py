import importlib.metadata
import os
import re
import signal
from pathlib import Path

import numpy
from dask.distributed import Client, LocalCluster

import mochi

MANUAL = Path(__file__).parents[2] / "docs" / "python.md"


def run_examples():
    names = {"__name__": "__main__"}
    for example in re.findall(r"```python\n(.*?)```", MANUAL.read_text("utf-8"), re.DOTALL):
        exec(example, names)
    return names


def test_the_package_has_the_librarys_version():
    assert importlib.metadata.version("mochi-audio") == mochi.__version__


def test_examples():
    assert len(run_examples()["Crops"](["tone.flac"] * 2, 99_000)[1]) == 99_000


def test_dask_recipe_survives_a_killed_worker(tmp_path):
    recipe = run_examples()
    root, out, grave = tmp_path / "wav", tmp_path / "flac", tmp_path / "grave"
    peaks = {root / f"speaker{n % 3}" / f"{n}.wav": n / 32 for n in range(12)}
    for wav, peak in peaks.items():
        wav.parent.mkdir(parents=True, exist_ok=True)
        mochi.write(wav, numpy.linspace(0, peak, 9000), 16000, "PCM_16")

    convert = recipe["convert"]

    def convert_or_die(wav, root, out):
        if wav.stem == "7" and not grave.exists():
            grave.touch()
            (out / "speaker1").mkdir(parents=True, exist_ok=True)
            half_written = mochi.SoundFile(out / "speaker1" / "7.flac", "w", 16000, 1)
            half_written.write(numpy.zeros(500_000, "int16"))
            os.kill(os.getpid(), signal.SIGKILL)
        return convert(wav, root, out)

    recipe["convert"] = convert_or_die
    cluster = LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    )
    with cluster, Client(cluster) as client:
        assert recipe["convert_and_measure"](client, root, out) == peaks

    assert grave.exists()
    flacs = {wav: out / wav.relative_to(root).with_suffix(".flac") for wav in peaks}
    assert {path for path in out.rglob("*") if path.is_file()} == set(flacs.values())
    assert all(mochi.restore(flac) == wav.read_bytes() for wav, flac in flacs.items())
