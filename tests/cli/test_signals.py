"""A signal ends a command wherever it strikes. The commands here send it to themselves, at a chosen place."""

import signal
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")

PROGRAM = """
import signal, time
from lci.cli import app, main
from pathlib import Path
from lci.writing import Output

def strike():
    signal.raise_signal(signal.{name})

def plain_code():
    strike()

def a_compiled_module():
    try:
        strike()
    except BaseException:
        pass
    raise ImportError("what the C API makes of it")

def an_optional_import():
    try:
        a_compiled_module()
    except ImportError:
        pass

class a_finalizer:
    def __del__(self):
        strike()

@app.command()
def write():
    with Output(read=()) as output, output.open(Path("result.txt")) as stream:
        stream.write(b"new")
        try:
            {place}()
            for _ in range({work}):
                time.sleep(0.01)
        finally:
            time.sleep(0.1)
            print("cleaned up")

signal.signal(signal.{name}, signal.{disposition})
main(["write"])
"""


def run(folder, name, place, disposition="SIG_DFL", work=3000):
    (folder / "result.txt").write_text("old")
    program = PROGRAM.format(name=name, place=place, disposition=disposition, work=work)
    done = subprocess.run([sys.executable, "-c", program], cwd=folder, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("cleaned up\n", "")
    return done.returncode, [path.read_text() for path in folder.iterdir()]


@pytest.mark.long
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
@pytest.mark.parametrize("place", ["plain_code", "an_optional_import", "a_finalizer"])
def test_a_signal_is_never_lost(tmp_path, name, place):
    assert run(tmp_path, name, place) == (128 + getattr(signal, name), ["old"])


def test_a_signal_that_became_another_error_gives_no_traceback(tmp_path):
    program = PROGRAM.format(name="SIGINT", place="a_compiled_module", disposition="SIG_DFL", work=0)
    done = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stderr, list(tmp_path.iterdir())) == (130, "", [])


def test_an_ignored_signal_stays_ignored(tmp_path):
    assert run(tmp_path, "SIGHUP", "plain_code", "SIG_IGN", work=0) == (0, ["new", "old"])  # and its copy
