"""Importing the 766 processes of the 2017 US LCI release, beside merely unzipping and parsing them.

Then the same for 4,000 processes: copies of those under new names and ids. Needs Linux or macOS.
"""

import json
import os
import statistics
import subprocess
import sys
import time
import uuid
import zipfile
from itertools import cycle, islice
from pathlib import Path
from tempfile import TemporaryDirectory

from commands import LCI
from timing import report, run

RELEASE = Path(__file__).parents[2] / "shared/corpus/uslci-2017-full-v1.zip"
ROUNDS = 3
MANY = 4000
PROCESSES = 1 + min(os.cpu_count() or 1, 3)  # the command, and its workers for 766 data sets
PARSE = """
import json, sys, zipfile
with zipfile.ZipFile(sys.argv[1]) as archive:
    for name in archive.namelist():
        if name.endswith(".json"):
            json.loads(archive.read(name))
"""


def enlarged(package: Path, target: Path) -> Path:
    with zipfile.ZipFile(package) as source, zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
        processes = []
        for name in source.namelist():
            if "processes/" in name and name.endswith(".json"):
                processes.append(json.loads(source.read(name)))
            else:
                archive.writestr(name, source.read(name))
        for number, process in enumerate(islice(cycle(processes), MANY)):
            new_id = uuid.uuid5(uuid.NAMESPACE_OID, str(number))
            copy = process | {"@id": str(new_id), "name": f"{number} {process['name']}"}
            archive.writestr(f"processes/{new_id}.json", json.dumps(copy))
    return target


def main() -> None:
    package = Path(sys.argv[1]) if len(sys.argv) > 1 else RELEASE
    with TemporaryDirectory() as name:
        folder, parsing, importing, peaks = Path(name), [], [], []
        for number in range(ROUNDS):
            parsing.append(run(sys.executable, "-c", PARSE, package)[0])
            seconds, peak = run(LCI, "import", package, "-o", folder / str(number))
            importing.append(seconds)
            peaks.append(peak)
        processes = len(list((folder / "0").iterdir()))
        many, many_peak = run(LCI, "import", enlarged(package, folder / "many.zip"), "-o", folder / "many")
        start = time.perf_counter()
        subprocess.run([LCI, "check", folder / "0"], capture_output=True, check=False)
        checking = time.perf_counter() - start
    parse, whole = statistics.median(parsing), statistics.median(importing)
    print(f"{processes} processes: {parse:.2f} s to unzip and parse, {whole:.2f} s for lci import")
    report("lci import", whole / parse, 10, "x unzipping and parsing")
    report(f"its peak memory, times {PROCESSES} processes", PROCESSES * max(peaks), 500, "MB")
    report(f"{MANY:,} processes, for each", 1000 * many / MANY, round(1000 * whole / processes, 2), "ms")
    report("the peak memory of their largest process", many_peak, 500, "MB")
    report("lci check", checking, 15, "s")


if __name__ == "__main__":
    main()
