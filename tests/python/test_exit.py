import subprocess
import sys

import pytest

SCRIPT = """
import threading
import mochi

opened = open("a.flac", "rb", buffering=0)
is_busy = threading.Event()

def work():
    while True:
        opened.seek(0)
        {call}
        is_busy.set()

threading.Thread(target=work, daemon=True).start()
assert is_busy.wait(60)
"""


@pytest.mark.parametrize(
    "call",
    ["mochi.read('a.flac')", "mochi.read(opened)", "mochi.compress(opened, level=0)"],
)
def test_python_exits_while_a_daemon_thread_is_in_a_call(flac, call):
    done = subprocess.run([sys.executable, "-c", SCRIPT.format(call=call)], capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
