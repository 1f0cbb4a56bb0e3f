"""Changing a YAML text only where its data changes, so that comments and layout stay."""

from __future__ import annotations

import re
from itertools import accumulate
from typing import Any

import yaml

from lci.drafts.normal_form import in_order
from lci.model.writer import entry_text
from lci.model.yaml_text import LOADER
from lci.plain_data import Data

_ALIAS = re.compile(r"(?<=[\s\[,])\*(?=\w)")
_CURLY_QUOTES = re.compile(r'(?<=: )[“„”]([^“„”"\\\n]*)[“”](?= *([,}#]|$))', re.MULTILINE)


class Changed(dict[Any, Any]):
    """A mapping or list with some entries changed. A list's items go by their old index, or by a new key."""


class YamlPatch:
    def __init__(self, text: str, data: Data) -> None:
        self.text, self.data = text, data
        self._line_starts = [0, *accumulate(len(line) + 1 for line in text.split("\n"))]
        # An alias would have its anchor's marks, and YAML knows no hard spaces or typographic quotes.
        alike = _CURLY_QUOTES.sub(r'"\1"', re.sub(r"[^\S\n\t]", " ", _ALIAS.sub("x", text)))
        self._root = yaml.compose(alike, LOADER)

    def text_of(self, new: Changed) -> str:
        return self._collection(self._root, self.data, new, 0, len(self.text))

    def _at(self, mark: Any) -> int:
        return self._line_starts[int(mark.line)] + int(mark.column)

    def _end(self, node: Any) -> int:
        """Where a node's last sign is. The marks of a block reach over the comments after it."""
        if isinstance(node, yaml.CollectionNode) and not node.flow_style:
            return self._end(node.value[-1][1] if isinstance(node, yaml.MappingNode) else node.value[-1])
        start = self._at(node.start_mark)
        return start + len(self.text[start : self._at(node.end_mark)].rstrip())

    def _collection(self, node: Any, old: Any, new: Changed, start: int, stop: int) -> str:
        """The text from `start` to `stop`, with the collection in it changed."""
        text, is_list, is_block = self.text, isinstance(old, list), not node.flow_style
        old = dict(enumerate(old)) if is_list else old
        entries = {}
        for index, entry in enumerate(node.value):
            key, first, value = (index, entry, entry) if is_list else (entry[0].value, *entry)
            at = self._at(first.start_mark)
            entries[key] = (text.rindex("-", 0, at) if is_list and is_block else at, value)
        head = done = next(iter(entries.values()))[0]
        newline = "\n" + " " * (head - text.rfind("\n", 0, head) - 1)
        separator, pieces = newline if is_block else ", ", []
        for key in in_order(entries, new):
            if key not in entries:  # which one from a `<<` is too
                if key not in old or new[key] != old[key]:
                    pieces.append(separator + self._entry(node, key, new[key]).replace("\n", newline))
                continue
            at, value = entries[key]
            gap, end = text[done:at] or separator, self._end(value)
            done = text.index("\n", end) if is_block else end
            comment = text[end:done]
            if key in old and key not in new:
                pieces += [gap.rstrip(", \n"), newline + comment.strip() if comment.strip() else ""]
            elif new.get(key) == old.get(key):
                pieces.append(gap + text[at:done])
            elif isinstance(new[key], Changed) and isinstance(value, yaml.CollectionNode):
                pieces.append(gap + self._collection(value, old[key], new[key], at, done))
            elif getattr(value, "style", None) == "|" and isinstance(new[key], str):
                pieces.append(gap + _literal(text[at:done], new[key]))
            else:
                first, *rest = self._entry(node, key, new[key]).split("\n")
                pieces.append(gap + newline.join([first + comment, *rest]))
        return text[start:head] + "".join(pieces).lstrip(", \n") + text[done:stop]

    def _entry(self, node: Any, key: Any, value: Any) -> str:
        """The text of an entry that is written anew, before it is indented."""
        is_list = isinstance(node, yaml.SequenceNode)
        depth = 0 if node is self._root else 1
        value = dict(value) if isinstance(value, Changed) else value
        text = entry_text(
            "item" if is_list else key, value, depth, on_one_line=bool(node.flow_style)
        ).rstrip()
        if node.flow_style:
            return text[1:-1].removeprefix("item: " if is_list else "")
        return re.sub(r"^item:\s+", "- ", text) if is_list else text


def _literal(entry: str, value: str) -> str:
    """An entry whose text follows a `|`, with another text."""
    header, _, body = entry.partition("\n")
    indent = body.lstrip("\n").removesuffix(body.lstrip())
    return "\n".join([header, *(line and indent + line for line in value.rstrip().split("\n"))])
