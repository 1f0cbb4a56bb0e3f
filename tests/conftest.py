import gc
import os
import textwrap
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import lci
from lci.cli import main
from tests.support import program, shared

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
# The tests already use every core, where the threads of linear algebra would only wait for each other.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# With all our libraries and all tests in one process, Python's default spends a sixth of the time on garbage.
gc.set_threshold(100_000, 20, 20)


@pytest.fixture(scope="session", autouse=True)
def _own_cache_folder(tmp_path_factory):
    os.environ["LCI_CACHE"] = str(tmp_path_factory.mktemp("cache"))


def pytest_itemcollected(item):
    if "browser" in item.fixturenames:
        item.add_marker("long")


def pytest_collection_finish():
    gc.freeze()


@dataclass
class Run:
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs `lci ...` in an empty folder. An exception that would show as a traceback fails the test."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Run(stop.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture
def write(tmp_path):
    """Writes dedented text to a file in the test's folder and returns its path."""

    def write_file(text, name="process.yaml"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(textwrap.dedent(text).lstrip("\n"), encoding="utf-8")
        return path

    return write_file


@pytest.fixture(scope="session")
def coal_folder(tmp_path_factory):
    """NETL's 45 coal processes, imported."""
    folder = tmp_path_factory.mktemp("coal")
    lci.import_file(shared("corpus/netl-coal-uslci-2017-v1.zip"), folder)
    return folder


@pytest.fixture(scope="session")
def browser():
    from playwright.sync_api import sync_playwright

    quiet = [
        "--disable-background-networking",
        "--disable-component-update",
        "--host-resolver-rules=MAP * ~NOTFOUND",
        # These two spare each page half a second: the address bar's own web pages, and an emulated GPU.
        "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup",
        "--disable-gpu-compositing",
    ]
    path = program("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=quiet)


@pytest.fixture(scope="session")
def idle_pages():
    """By whether they run scripts. Pages are used again, as a new one costs a second."""
    return {True: [], False: []}


@pytest.fixture
def show(browser, idle_pages):
    """Opens a file in Chromium. A script error, a dialog or a request for another file fails the test."""
    faults = []
    with ExitStack() as stack:

        def open_page(path, *, java_script_enabled=True, viewport=None):
            idle, address = idle_pages[java_script_enabled], Path(path).resolve().as_uri()
            page = idle.pop() if idle else browser.new_page(java_script_enabled=java_script_enabled)
            stack.callback(idle.append, page)
            listeners = {
                "pageerror": lambda error: faults.append(error),
                "dialog": lambda dialog: (faults.append(dialog), dialog.dismiss()),
                "request": lambda request: request.url == address or faults.append(request.url),
            }
            for event, listener in listeners.items():
                page.on(event, listener)
                stack.callback(page.remove_listener, event, listener)
            page.set_viewport_size(viewport or {"width": 1280, "height": 720})
            page.goto(address)
            return page

        yield open_page
    assert not faults


@pytest.fixture
def page(show, write):
    """An empty page in Chromium."""
    return show(write("<!doctype html>", "empty.html"))
