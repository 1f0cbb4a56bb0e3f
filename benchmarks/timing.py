"""Timing several sides alike: each in a process of its own, taking turns."""

import argparse
import json
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, redirect_stdout
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

Run = Callable[[], Sequence[Any]]  # returns the arrays of the flows that vary


@dataclass
class Timing:
    setup: float  # seconds to get ready, imports aside
    sums: list[float]  # of each flow, to show that the sides agree
    numpy: str
    runs: list[float] = field(default_factory=list)

    @property
    def median(self) -> float:
        return statistics.median(self.runs)


def options(description: str | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--peers", metavar="PYTHON", help="the Python that has peers-requirements.txt")
    parser.add_argument("--rounds", type=int, default=21, help="how often each side runs")
    parser.add_argument("--serve", nargs="+", help=argparse.SUPPRESS)
    return parser.parse_args()


def serve(prepare: Callable[[], Callable[[], Run]]) -> None:
    """Be one side. `prepare` imports what it needs and returns the set-up, which returns the run."""
    answers = sys.stdout
    with redirect_stdout(sys.stderr):
        set_up = prepare()
        start = time.perf_counter()
        work = set_up()
        setup = time.perf_counter() - start
        sums = [float(np.sum(flow)) for flow in work()]
        print(json.dumps([setup, sums, np.__version__]), file=answers, flush=True)
        for _ in sys.stdin:
            work()  # the other sides have emptied the processor's cache
            start = time.perf_counter()
            work()
            print(time.perf_counter() - start, file=answers, flush=True)


@contextmanager
def _side(python: str, arguments: Sequence[str]) -> Iterator[Callable[[bool], Any]]:
    with TemporaryDirectory() as folder, Path(folder, "log").open("w+") as log:
        environment = {**os.environ, "BRIGHTWAY2_DIR": folder, "BRIGHTWAY_DIR": folder}
        command = [python, sys.argv[0], "--serve", *arguments]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": log}
        with subprocess.Popen(command, text=True, env=environment, **pipes) as child:

            def answer(run: bool) -> Any:
                if run:
                    print(file=child.stdin, flush=True)
                if not (line := child.stdout.readline()):
                    log.seek(0)
                    raise SystemExit(f"{' '.join(command)} failed:\n{log.read()[-2000:]}")
                return json.loads(line)

            yield answer


def compare(sides: Mapping[str, Sequence[str]], rounds: int) -> dict[str, Timing]:
    """Times sides, each given as a Python and the arguments of `--serve`. Their results must agree."""
    with ExitStack() as stack:
        answers, timings = {}, {}
        for name, (python, *arguments) in sides.items():
            answers[name] = stack.enter_context(_side(python, arguments))
            timings[name] = Timing(*answers[name](False))
            # Brightway keeps amounts in single precision.
            np.testing.assert_allclose(timings[name].sums, next(iter(timings.values())).sums, rtol=1e-6)
        for _ in range(rounds):
            for name, answer in answers.items():
                timings[name].runs.append(answer(True))
    return timings


def print_timings(timings: Mapping[str, Timing]) -> None:
    reference = timings["NumPy"].median
    for name, own in timings.items():
        print(
            f"  {name:<22}{own.median * 1000:10.2f} ms {own.median / reference:8.2f} x NumPy"
            f"   (fastest {min(own.runs) * 1000:.2f} ms, set-up {own.setup:.2f} s, NumPy {own.numpy})"
        )


def run(*command: str | Path) -> tuple[float, float]:
    """The seconds that a user waits for a command, and the peak memory of its largest process in MB."""
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise SystemExit(f"{command} failed")
    return time.perf_counter() - start, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def report(what: str, figure: float, target: float, unit: str) -> None:
    verdict = "met" if figure <= target else "MISSED"
    print(f"{what}: {figure:.2f} {unit} (target: at most {target:g} {unit}, {verdict})")
