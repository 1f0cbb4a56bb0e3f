"""YAML text to plain data with line numbers. Every value stays text, so `NO` and `1.10` survive."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import yaml

from lci import limits
from lci.errors import DataError, Problem
from lci.model.location import KeyPath
from lci.numerals import is_number
from lci.phrases import quoted

LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_HARD_SPACES = str.maketrans("\u00a0\u2007\u202f\u2028\u2029", "     ")
_CURLY_QUOTES = re.compile(r"[“„”«]([^“„”«»]*)[“”»]|[‘’]([^‘’]*)[‘’]")
_BARE_SIGN = re.compile(r"[%@`][^,}\]#\n]*")
_MOST_REPAIRS = 20


@dataclass
class Parsed:
    data: Any = None
    lines: dict[KeyPath, int] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    damaged: set[KeyPath] = field(default_factory=set)  # parts whose content a reported slip has garbled
    size: int = 0  # how many values it holds, aliases expanded


def parse_yaml(text: str, file: str) -> Parsed:
    """The data, and the slips that did not stop the reading. Those that do are raised."""
    text = text.translate(_HARD_SPACES)
    slips: list[Problem] = []
    repairs = 0
    while True:
        try:
            parsed = _Builder(text, file).build()
        except yaml.MarkedYAMLError as error:
            mark = error.problem_mark
            lines = text.split("\n")
            row, column = (min(mark.line, len(lines) - 1), mark.column) if mark else (0, 0)
            line, slip = _repaired(lines[row], column)
            if line == lines[row] or (repairs := repairs + 1) > _MOST_REPAIRS:
                raise DataError([*slips, _syntax_problem(error, lines, row, file)]) from None
            slips += [Problem(slip, file, row + 1)] if slip else []
            text = "\n".join([*lines[:row], line, *lines[row + 1 :]])
        except yaml.YAMLError:
            control_character = yaml.reader.Reader.NON_PRINTABLE.search(text)
            number = text.count("\n", 0, control_character.start()) + 1 if control_character else 1
            raise DataError(
                "found an invisible control character. Delete it.", file=file, line=number
            ) from None
        else:
            parsed.problems[:0] = slips
            return parsed


def _repaired(line: str, column: int) -> tuple[str, str | None]:
    """A line that YAML refuses as it was meant, if that is plain, and what to tell its author."""
    if (sign := _BARE_SIGN.match(line, column)) and line[:column].rstrip().endswith(":"):
        value = sign[0].rstrip()
        advice = f'a value that starts with {value[0]} needs quotes. Write "{value}".'
        return f'{line[:column]}"{value}"{line[column + len(value) :]}', advice
    return re.sub(r'(?<=: )[“„”]([^“„”"\\]*)[“”](?= *([,}#]|$))', r'"\1"', line), None


def _syntax_problem(error: yaml.MarkedYAMLError, lines: list[str], row: int, file: str) -> Problem:
    context, problem = error.context or "", error.problem or ""
    opened = error.context_mark.line if error.context_mark else row
    if "quoted scalar" in context or "flow" in context or "simple key" in context:
        row = min(opened, row)
    while row and not lines[row].strip():
        row -= 1
    line = lines[row]
    if "nesting" in problem:
        advice = f"It is nested over {limits.YAML_DEPTH} levels deep."
    elif "\t" in line[: len(line) - len(line.lstrip())]:
        advice = "Indent with spaces, not tabs."
    elif re.search("[“”„‘’]", line):
        advice = 'Replace typographic quotes with straight ones (").'
    elif "escape" in problem or "hexdecimal" in problem:
        advice = "Put text that holds \\ in single quotes."
    elif "quoted scalar" in context:
        advice = "Close the quotation that starts here."
    elif "flow" in context:
        advice = "Close every { and [, and put text that holds [ ] { } : or a comma in quotes."
    elif "simple key" in context:
        advice = "Write key: value, with a space after the colon."
    elif "mapping values" in problem:
        advice = "Put text that holds a colon in quotes, and line this key up with its neighbours."
    else:
        advice = (
            "Line it up with its neighbours, and put text that starts with a sign or a bracket in quotes."
        )
    return Problem(f"{quoted(line)} cannot be read. {advice}", file, row + 1)


class _Builder:
    def __init__(self, text: str, file: str) -> None:
        self.source = text.split("\n")
        self.file = file
        self.events: Iterator[Any] = yaml.parse(text, Loader=LOADER)
        self.parsed = Parsed()
        self.anchors: dict[str, tuple[Any, int]] = {}

    def build(self) -> Parsed:
        for event in self.events:
            if isinstance(event, yaml.DocumentStartEvent):
                first = next(self.events)
                if () not in self.parsed.lines:
                    self.parsed.data = self.node(first, ())
                elif self.node(first, ()) is not None:
                    raise self.refusal(event, "a second document starts here. Keep one process a file.")
        return self.parsed

    def refusal(self, event: Any, message: str) -> DataError:
        return DataError([*self.parsed.problems, Problem(message, self.file, _line(event))])

    def slip(self, event: Any, message: str) -> None:
        self.parsed.problems.append(Problem(message, self.file, _line(event)))

    def after(self, event: Any) -> str:
        """The rest of the line after an event."""
        row, column = event.end_mark.line, event.end_mark.column
        return self.source[row][column : column + 200] if row < len(self.source) else ""

    def node(self, event: Any, path: KeyPath) -> Any:
        self.parsed.lines.setdefault(path, _line(event))
        before = self.parsed.size
        is_alias = isinstance(event, yaml.AliasEvent)
        if is_alias and event.anchor not in self.anchors:
            raise self.refusal(event, "text that starts with * needs quotes around it.")
        self.parsed.size += self.anchors[event.anchor][1] if is_alias else 1
        if self.parsed.size > limits.YAML_VALUES:
            raise self.refusal(event, f"the file holds over {limits.YAML_VALUES:,} values, aliases expanded.")
        if len(path) > limits.YAML_DEPTH:
            raise self.refusal(event, f"this is nested over {limits.YAML_DEPTH} levels deep.")
        if is_alias:
            return self.anchors[event.anchor][0]
        if event.tag not in (None, "tag:yaml.org,2002:str"):
            raise self.refusal(event, "text that starts with ! needs quotes around it.")
        value: Any
        if isinstance(event, yaml.ScalarEvent):
            value = self.scalar(event)
        elif isinstance(event, yaml.MappingStartEvent):
            value = self.mapping(event, path)
        else:
            value = []
            while not isinstance(item := next(self.events), yaml.SequenceEndEvent):
                value.append(self.node(item, (*path, len(value))))
        if event.anchor:
            self.anchors[event.anchor] = (value, self.parsed.size - before)
        return value

    def scalar(self, event: Any) -> str | None:
        text: str = event.value
        if event.style:
            return text
        if re.match(r" #\d", self.after(event)) and not is_number(text):
            self.slip(event, f"# starts a comment, which cuts the text to {quoted(text)}. Put it in quotes.")
        if curly := _CURLY_QUOTES.fullmatch(text):
            return curly[1] or curly[2] or ""
        return None if text in ("", "~", "null") else text

    def mapping(self, start: Any, path: KeyPath) -> dict[str, Any]:
        entries: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            if not isinstance(event, yaml.ScalarEvent):
                raise self.refusal(event, "text that starts with {{ or [ needs quotes around it.")
            key = event.value if event.style else self.scalar(event) or event.value
            first = self.parsed.lines.setdefault((*path, key), _line(event))
            value = self.node(next(self.events), (*path, key))
            if start.flow_style and value is None and not self.after(event).lstrip().startswith(":"):
                if path not in self.parsed.damaged:
                    self.slip(event, _stray_text(key))
                self.parsed.damaged.add(path)
            elif key == "<<" and not event.style and isinstance(value, dict):
                merged |= value
            elif key in entries:
                self.slip(event, f"'{key}' stands twice, first on line {first}. Remove or rename one.")
            else:
                entries[key] = value
        return merged | entries


def _line(event: Any) -> int:
    return int(event.start_mark.line) + 1


def _stray_text(text: str) -> str:
    if ":" in text:
        return f"{quoted(text)} needs a space after its colon."
    return (
        f"a comma inside {{ }} ends the value, which leaves {quoted(text)} on its own. Put text that holds "
        "a comma in quotes, and write numbers with a decimal point and no thousands separator."
    )
