"""Carrying a process file's # comments into the text that replaces it."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

from lci import limits
from lci.errors import DataError
from lci.files import decode, read_bytes
from lci.model.location import KeyPath
from lci.model.yaml_text import LOADER, parse_yaml
from lci.phrases import fold


def with_comments_of(file: Path, new: str) -> str:
    """`new`, with each comment of `file` at the part that it stood by. A DataError if that is unreadable.

    A comment whose part is gone goes to the end, with the line that it was about.
    """
    old = decode(read_bytes(file, limits.PROCESS_FILE_BYTES), file)[0] if file.is_file() else ""
    if "#" not in old:
        return new
    parts = _parts(old)
    try:
        comments = list(_comments(old))
    except yaml.YAMLError:  # a slip that `parse_yaml` reads past
        raise DataError("this is not valid YAML.") from None
    # Of the parts that start on a line, the outermost speaks for it.
    starts = {row: path for path, row in reversed(parts.items())}
    rows, old_lines, lines = sorted(starts), old.split("\n"), new.split("\n")
    places, free = _parts(new), _free_rows(new)
    above: dict[int, list[str]] = {}
    for row, comment, is_alone in comments:
        index = bisect_left(rows, row) if is_alone else bisect_left(rows, row + 1) - 1
        if index <= 0 and is_alone:
            above.setdefault(0, []).append(comment)
        elif index == len(rows):
            above.setdefault(len(lines) - 1, []).append(comment)
        elif (place := places.get(starts[rows[index]])) is None:
            gone = old_lines[rows[index]].rstrip().removesuffix(comment).strip()
            above.setdefault(len(lines) - 1, []).append(f"{comment} (was at: {gone})")
        elif not is_alone and {place, place + 1} <= free and "#" not in lines[place]:
            lines[place] += f"  {comment}"
        else:
            above.setdefault(max(r for r in free if r <= place), []).append(comment)
    for row, comments_above in above.items():
        indent = lines[row].removesuffix(lines[row].lstrip())
        lines[row] = "".join(f"{indent}{comment}\n" for comment in comments_above) + lines[row]
    return "\n".join(lines)


def _scalars(text: str) -> Iterator[tuple[str | None, Any, Any]]:
    """Each text's style, and the marks of its start and its end."""
    tokens = (token for token in yaml.scan(text, LOADER) if isinstance(token, yaml.ScalarToken))
    return ((token.style, token.start_mark, token.end_mark) for token in tokens)


def _comments(text: str) -> Iterator[tuple[int, str, bool]]:
    """Each comment with its row, counted from 0, and whether it has the line to itself."""
    lines = text.split("\n")
    outside = [list(line) for line in lines]  # with every text blotted out
    for style, start, end in _scalars(text):
        is_block = style in ("|", ">")  # its first line holds no text, but can hold a comment
        for row in range(start.line + is_block, min(end.line + 1, len(lines))):
            first = start.column if row == start.line else 0
            last = end.column if row == end.line else len(lines[row])
            outside[row][first:last] = "x" * (last - first)
    for row, line in enumerate(map("".join, outside)):
        if (column := line.find("#")) >= 0:
            yield row, lines[row][column:].rstrip(), not line[:column].strip()


def _free_rows(text: str) -> set[int]:
    """The rows that do not go on with a text from the row before, so that a comment can stand between."""
    rows = set(range(text.count("\n") + 1))
    for _, start, end in _scalars(text):
        rows -= set(range(start.line + 1, end.line + (end.column > 0)))
    return rows


def _parts(text: str) -> dict[KeyPath, int]:
    """The row on which each part starts. A flow goes by its name, as rows can be added before it."""
    parsed = parse_yaml(text, "")
    names: dict[KeyPath, KeyPath] = {}
    for side in ("inputs", "outputs"):
        flows: Any = parsed.data.get(side) if isinstance(parsed.data, dict) else None
        repeats: dict[str, int] = {}
        for index, flow in enumerate(flows if isinstance(flows, list) else ()):
            name = fold(str(flow.get("flow") if isinstance(flow, dict) else ""))
            repeats[name] = repeats.get(name, 0) + 1
            names[side, index] = (side, f"{name} {repeats[name]}")
    return {
        (*names.get(path[:2], path[:2]), *path[2:]): line - 1 for path, line in parsed.lines.items() if path
    }
