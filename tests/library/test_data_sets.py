import zipfile

import pytest

from tests.support import shared


@pytest.mark.long
def test_workers_import_what_one_process_does(cli, coal_folder, tmp_path, monkeypatch):
    monkeypatch.setattr("lci.library.workers._cores", lambda: 2)
    monkeypatch.setattr("lci.library.data_sets._PER_WORKER", 20)
    package = tmp_path / "coal.zip"
    package.write_bytes(shared("corpus/netl-coal-uslci-2017-v1.zip").read_bytes())
    with zipfile.ZipFile(package, "a") as archive:
        archive.writestr("processes/damaged.json", "{")
    run = cli("import", package, "-o", "out")
    assert (run.status, "processes/damaged.json was not imported" in run.err) == (1, True)
    ours, theirs = (
        {f.name: f.read_bytes() for f in d.glob("*.yaml")} for d in (tmp_path / "out", coal_folder)
    )
    assert (len(ours), ours) == (45, theirs)
