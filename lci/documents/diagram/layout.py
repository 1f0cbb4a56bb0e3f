"""Where everything in the boundary diagram goes, and in the diagram of a system's stages.

Tracked flows run from left to right, and elementary flows from top to bottom. The diagram never outgrows a
page: labels lose lines first, and then the last flows of a group are counted instead of named.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from lci.documents.diagram.drawing import Drawing
from lci.documents.diagram.shapes import LINE, SLANT, WIDTH, Canvas, Shape, text_width, wrap
from lci.engine import Exchange

_HEIGHT = 560.0  # what the three bands may take together
_EDGE, _PAD, _GAP, _ARROW = 2.0, 4.0, 5.0, 20.0
_LEFT = (_EDGE, 158.0)  # x and width
_BOUNDARY = (186.0, 128.0)
_RIGHT = (340.0, WIDTH - 340.0 - _EDGE)
_CENTRE = _BOUNDARY[0] + _BOUNDARY[1] / 2
_PANEL_COLUMNS = 3
_COLUMN_WIDTH = (WIDTH - 2 * _EDGE - 2 * _PAD) / _PANEL_COLUMNS
_KEY: tuple[tuple[Shape, str], ...] = (
    ("operation", "Within the boundary"),
    ("elsewhere", "Upstream or downstream"),
    ("product", "Product"),
    ("nature", "Elementary flows"),
)

_Line = tuple[str, str]  # text and style
_Label = tuple[Shape, str, str]  # shape, name and a note beneath it


@dataclass(frozen=True)
class _Box:
    shape: Shape
    lines: Sequence[_Line]

    @property
    def height(self) -> float:
        return len(self.lines) * LINE + 2 * _PAD


@dataclass(frozen=True)
class _Stack:
    """Boxes one above the other."""

    boxes: Sequence[_Box]
    gap: float

    @classmethod
    def of(cls, labels: Iterable[_Label], width: float, room: float, gap: float = _GAP) -> _Stack:
        distinct = list(dict.fromkeys(labels))
        for most in (5, 3, 2):
            boxes = [_box(label, width, most) for label in distinct]
            if (stack := cls(boxes, gap)).height <= room:
                return stack
        room -= LINE + 2 * _PAD
        kept = 0
        while (room := room - boxes[kept].height - gap) >= 0:
            kept += 1
        return cls([*boxes[:kept], _Box(boxes[-1].shape, [_more(len(boxes) - kept)])], gap)

    @property
    def height(self) -> float:
        return sum(box.height + self.gap for box in self.boxes) - self.gap if self.boxes else 0

    def draw(self, canvas: Canvas, x: float, width: float, middle: float) -> list[float]:
        """Draw it centred on `middle`, and return the middle of each box."""
        y, middles = middle - self.height / 2, []
        for box in self.boxes:
            canvas.shape(box.shape, x, y, width, box.height)
            for row, (text, style) in enumerate(box.lines):
                canvas.text(text, x + width / 2, y + _PAD + row * LINE, anchor="middle", style=style)
            middles.append(y + box.height / 2)
            y += box.height + self.gap
        return middles


@dataclass(frozen=True)
class _Panel:
    """Elementary flows, listed by folder in up to three columns."""

    title: str
    columns: Sequence[Sequence[_Line]]

    @classmethod
    def of(cls, title: str, flows: Iterable[Exchange], most_rows: int) -> _Panel:
        folders: dict[str, dict[str, None]] = {}
        for flow in flows:
            folders.setdefault(flow.info.category or "", {})[flow.info.name] = None
        lines: list[_Line] = []
        for folder in sorted(folders, key=bool):
            lines += [(_path_end(folder), "note")] if folder else []
            lines += [(name, "") for name in folders[folder]]
        if len(lines) > (room := most_rows * _PANEL_COLUMNS):
            kept = room - 1 - bool(lines[room - 2][1])
            lines = [*lines[:kept], _more(sum(not style for _, style in lines[kept:]))]
        rows = len(lines) if len(lines) <= 6 else math.ceil(len(lines) / _PANEL_COLUMNS)
        columns = []
        while lines:
            end = rows + (len(lines) > rows and lines[rows - 1][1] == "note")  # a folder keeps its first flow
            columns.append(lines[:end])
            lines = lines[end:]
        return cls(title, columns)

    @property
    def height(self) -> float:
        """With its arrow."""
        return (max(map(len, self.columns)) + 1) * LINE + 2 * _PAD + 2 + _ARROW if self.columns else 0

    def draw(self, canvas: Canvas, y: float) -> None:
        each = _COLUMN_WIDTH
        if len(self.columns) == 1:
            widest = max(text_width(*line) for line in (*self.columns[0], (self.title, "bold")))
            each = min(widest + 4 * _PAD, 2.5 * _COLUMN_WIDTH)
        width = each * len(self.columns) + 2 * _PAD
        x = min(_CENTRE - width / 2, WIDTH - _EDGE - width)
        canvas.shape("nature", x, y, width, self.height - _ARROW)
        canvas.text(self.title, x + width / 2, y + _PAD, anchor="middle", style="bold")
        for index, column in enumerate(self.columns):
            for row, (text, style) in enumerate(column, start=1):
                left = x + _PAD + index * each + (2 if style else 6)
                canvas.text(wrap(text, each - 8, 1)[0], left, y + _PAD + 2 + row * LINE, style=style)


def draw(operations: Sequence[str], exchanges: Sequence[Exchange]) -> Drawing:
    flows = {
        (side, tracked): [e for e in exchanges if (e.info.direction, e.info.tracked) == (side, tracked)]
        for side in ("input", "output")
        for tracked in (True, False)
    }
    above = _Panel.of("From the environment", flows["input", False], most_rows=5)
    below = _Panel.of("To the environment", flows["output", False], most_rows=24)
    room = _HEIGHT - above.height - below.height
    left = _Stack.of(map(_label, flows["input", True]), _LEFT[1], room)
    right = _Stack.of(map(_label, flows["output", True]), _RIGHT[1], room)
    steps: list[_Label] = [("operation", name, "") for name in operations]
    inside = _Stack.of(steps, _BOUNDARY[1] - 16, room - 3 * LINE, gap=12)
    height = max(left.height, right.height, inside.height + 3 * LINE + 2 * _PAD)
    top = _EDGE + above.height
    middle, bottom = top + height / 2, top + height

    canvas = Canvas()
    canvas.shape("boundary", _BOUNDARY[0], top, _BOUNDARY[1], height)
    canvas.text("Unit process boundary", _CENTRE, top + _PAD, anchor="middle", style="note")
    middles = inside.draw(canvas, _BOUNDARY[0] + 8, _BOUNDARY[1] - 16, middle + LINE / 2)
    for box, y in zip(inside.boxes[:-1], middles, strict=False):
        canvas.arrow((_CENTRE, y + box.height / 2), (_CENTRE, y + box.height / 2 + inside.gap))
    _draw_sides(canvas, left, right, middle)
    if above.columns:
        above.draw(canvas, _EDGE)
        canvas.arrow((_CENTRE, top - _ARROW), (_CENTRE, top))
    if below.columns:
        canvas.arrow((_CENTRE, bottom), (_CENTRE, bottom + _ARROW))
        below.draw(canvas, bottom + _ARROW)
    shapes = {box.shape for stack in (left, inside, right) for box in stack.boxes}
    shapes |= {"nature"} if above.columns or below.columns else set()
    _draw_key(canvas, [entry for entry in _KEY if entry[0] in shapes], bottom + below.height + 1.4 * LINE)
    return canvas.drawing(math.ceil(bottom + below.height + 2.4 * LINE + _EDGE))


@dataclass
class Stage:
    name: str
    score: str
    processes: list[_Label] = field(default_factory=list)
    inputs: list[_Label] = field(default_factory=list)
    outputs: list[_Label] = field(default_factory=list)
    from_above: list[str] = field(default_factory=list)  # what it takes from the stage before it

    def fitted(self, room: float) -> tuple[float, list[_Line], _Stack, _Stack, _Stack]:
        """Its height, its title, and the boxes to its left, within it and to its right."""
        width = _BOUNDARY[1] - 16
        title = [*((line, "bold") for line in wrap(self.name, width, 2, "bold")), (self.score, "note")]
        left, right = _Stack.of(self.inputs, _LEFT[1], room), _Stack.of(self.outputs, _RIGHT[1], room)
        inside = _Stack.of(self.processes, width, max(0, room - len(title) * LINE))
        height = max(left.height, right.height, inside.height + len(title) * LINE + 4 * _PAD)
        return height, title, left, inside, right


def draw_stages(stages: Sequence[Stage]) -> Drawing:
    """One boundary below the other. The tallest lose room until all fit a page."""
    canvas, top, room = Canvas(), _EDGE, _HEIGHT
    while room > 4 * LINE and sum(stage.fitted(room)[0] + _ARROW for stage in stages) > _HEIGHT + _ARROW:
        room *= 0.9
    for stage in stages:
        height, title, left, inside, right = stage.fitted(room)
        canvas.shape("boundary", _BOUNDARY[0], top, _BOUNDARY[1], height)
        for row, (text, style) in enumerate(title):
            canvas.text(text, _CENTRE, top + _PAD + row * LINE, anchor="middle", style=style)
        inside.draw(canvas, _BOUNDARY[0] + 8, _BOUNDARY[1] - 16, top + (height + len(title) * LINE) / 2)
        _draw_sides(canvas, left, right, top + height / 2)
        for text in wrap("; ".join(dict.fromkeys(stage.from_above)), WIDTH - _CENTRE - 8, 1):
            canvas.arrow((_CENTRE, top - _ARROW), (_CENTRE, top))
            canvas.text(text, _CENTRE + 6, top - (_ARROW + LINE) / 2, style="note")
        top += height + _ARROW
    return canvas.drawing(math.ceil(top - _ARROW + _EDGE))


def _draw_sides(canvas: Canvas, left: _Stack, right: _Stack, middle: float) -> None:
    for box, y in zip(left.boxes, left.draw(canvas, *_LEFT, middle), strict=True):
        canvas.arrow((sum(_LEFT) - _inset(box), y), (_BOUNDARY[0], y))
    for box, y in zip(right.boxes, right.draw(canvas, *_RIGHT, middle), strict=True):
        canvas.arrow((sum(_BOUNDARY), y), (_RIGHT[0] + _inset(box), y))


def _label(flow: Exchange) -> _Label:
    info = flow.info
    if info.is_reference:
        return "product", info.name, "reference flow"
    if flow.is_product:
        return "product", info.name, "co-product" if info.direction == "output" else "waste treated"
    return "elsewhere", info.name, "avoided" if info.avoided else "waste" if info.kind == "waste" else ""


def _box(label: _Label, width: float, most: int) -> _Box:
    shape, name, note = label
    style = "bold" if note == "reference flow" else ""
    room = width - 2 * (SLANT + 1 if shape == "elsewhere" else _PAD)
    lines = [(line, style) for line in wrap(name, room, most, style)]
    return _Box(shape, [*lines, *((line, "note") for line in wrap(note, room, 1))])


def _path_end(folder: str) -> str:
    """As much of a folder's path as fits a column, from its end, which says the most."""
    parts = re.sub(r"(?i)^.*elementary flows/(?=.)", "", folder).split("/")
    while len(parts) > 1 and text_width("/".join(parts)) > _COLUMN_WIDTH - 8:
        del parts[0]
    return "/".join(parts)


def _more(number: int) -> _Line:
    return f"and {number:,} more", "note"


def _inset(box: _Box) -> float:
    return SLANT / 2 if box.shape == "elsewhere" else 0


def _draw_key(canvas: Canvas, key: Sequence[tuple[Shape, str]], y: float) -> None:
    widths = [text_width(text) + 38 for _, text in key]
    x = (WIDTH - sum(widths)) / 2 + 6
    for (shape, text), width in zip(key, widths, strict=True):
        canvas.shape(shape, x, y, 22, LINE)
        canvas.text(text, x + 26, y, style="note")
        x += width
