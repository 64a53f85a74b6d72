"""The package against the program, on the table of inputs that every front end takes."""

import json
import subprocess
import warnings
from pathlib import Path

import pytest

import mochi

ROOT = Path(__file__).parents[2]
TABLE = (ROOT / "testdata/front_ends.tsv").read_text().splitlines()


def run_program(*arguments):
    command = [ROOT / "build/mochi", *arguments, "--json"]
    return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)


@pytest.mark.parametrize("row", [line.split("\t") for line in TABLE if not line.startswith("#")])
def test_the_package_gives_the_bytes_and_warnings_of_the_program(row):
    name, format, _ = row
    source = ROOT / "testdata" / name
    report = run_program("encode", source, "--format", format, "-o", "packed")
    run_program("decode", "packed", "-o", "restored")
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        packed = mochi.compress(source.read_bytes(), format=format)
        assert [str(warning.message) for warning in heard] == report["warnings"]
        assert packed == Path("packed").read_bytes()
        assert mochi.restore(packed) == Path("restored").read_bytes()
