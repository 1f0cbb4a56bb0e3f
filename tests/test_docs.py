"""Runs the manual's examples. docs/architecture.md says how to write them."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from tests.support import ROOT, shared

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r'^```(\w+)(?: title="([^"]+)")?\n(.*?)^```$', re.MULTILINE | re.DOTALL)


def folded(text):
    return " ".join(text.split())


def blocks(page):
    return list(BLOCK.finditer(page.read_text(encoding="utf-8")))


RUNNABLE = [page for page in PAGES if any(block[1] in ("sh", "python") for block in blocks(page))]
ON_USLCI = [ROOT / "docs/database.md", ROOT / "docs/study.md"]  # in one folder, one after the other


@pytest.mark.parametrize("document", [p for p in RUNNABLE if p not in ON_USLCI], ids=lambda page: page.name)
def test_examples_run_and_print_what_is_shown(document, cli, write):
    run_examples(document, cli, write)


@pytest.mark.long
def test_the_examples_on_uslci(cli, write):
    shutil.copyfile(shared("corpus/uslci-2017-full-v1.zip"), "uslci.zip")
    for document in ON_USLCI:
        run_examples(document, cli, write)


def run_examples(document, cli, write):
    names, printed = {}, None
    for language, title, body in (block.groups() for block in blocks(document)):
        if title:
            write(body, title)
        elif language == "sh":
            printed = ""
            for line in body.replace("\\\n", " ").splitlines():
                if words := shlex.split(line, comments=True):
                    assert words[0] == "lci", line
                    run = cli(*words[1:])
                    assert run.status == line.endswith("# an error"), f"{line}\n{run.err}{run.out}"
                    printed += run.err + run.out
            continue
        elif language == "python":
            exec(compile(body, str(document), "exec"), names)
        elif language == "text" and printed is not None:
            for line in body.splitlines():
                assert line.strip() == "..." or folded(line) in folded(printed), printed
        printed = None


@pytest.mark.parametrize("document", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(document):
    prose = BLOCK.sub("", document.read_text(encoding="utf-8"))
    for target in re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose):
        name, _, anchor = target.partition("#")
        path = document.parent / name if name else document
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", Path(path).read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings
            ], target
