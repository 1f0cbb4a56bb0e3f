import pytest

from tests.documents.documentation.reading import files


@pytest.fixture
def visit(show, tmp_path):
    """Opens a process's HTML file."""

    def open_page(process, overrides=None, *, impact=(), templates=None, **options):
        path = tmp_path / f"{len(list(tmp_path.iterdir()))}.html"
        path.write_bytes(
            files(process, overrides, formats=["html"], impact=impact, templates=templates)["html"]
        )
        return show(path, **options)

    return open_page
