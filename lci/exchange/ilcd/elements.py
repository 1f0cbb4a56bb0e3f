"""Building ILCD's XML, and reading it without expanding entities."""

from __future__ import annotations

import re
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from lci.drafts.draft import as_id, as_number, tidy_text
from lci.errors import DataError
from lci.exchange.ilcd.vocabulary import COMMON, OPENLCA
from lci.numerals import exact
from lci.phrases import one_line

# The XML parser lacks the encodings of several bytes a letter. Each is read as Windows extends it.
_EAST_ASIAN = {
    "gb18030": "gbk|gb2312|gb18030|cp936|windows936",
    "cp932": "shiftjis|sjis|cp932|ms932|windows31j",
    "cp949": "euckr|cp949|ms949|windows949|ksc56011987",
    "cp950": "big5|cp950",
    "euc_jp": "eucjp",
}


def group(tag: str, *children: Element | None, **attributes: str) -> Element | None:
    """An element of the children that are there; None if there is nothing in it."""
    element = Element(tag, attributes)
    element.extend(child for child in children if child is not None)
    return element if len(element) or attributes else None


def value(tag: str, content: str | float | None, **attributes: str) -> Element | None:
    if content is None or content == "":
        return None
    element = Element(tag, attributes)
    element.text = content if isinstance(content, str) else exact(content)
    return element


def words(tag: str, content: str | None) -> Element | None:
    """Text in English. Some validators fail on a text element without its language."""
    return value(tag, content, **{"xml:lang": "en"})


def openlca_attributes(**fields: str | float | None) -> dict[str, str]:
    """Attributes of openLCA's extension, which the schema allows and other tools pass over."""
    attributes = {
        f"olca:{name}": content if isinstance(content, str) else exact(content)
        for name, content in fields.items()
        if content is not None
    }
    return {"xmlns:olca": OPENLCA, **attributes} if attributes else {}


def data_set(kind: str, *children: Element | None) -> Element:
    attributes = {"xmlns": f"http://lca.jrc.it/ILCD/{kind}", "xmlns:common": COMMON, "version": "1.1"}
    root = Element(f"{kind[0].lower()}{kind[1:]}DataSet", attributes)
    root.extend(child for child in children if child is not None)
    return root


def serialized(root: Element) -> bytes:
    ElementTree.indent(root, " ")
    return (
        b'<?xml version="1.0" encoding="UTF-8"?>\n' + ElementTree.tostring(root, encoding="unicode").encode()
    )


class Node:
    """An element that is searched by local names, at any depth. What is absent reads as empty."""

    def __init__(self, element: Element | None = None) -> None:
        self._element = element

    @classmethod
    def parse(cls, data: bytes) -> Node:
        try:
            return cls(fromstring(_decoded(data)))
        except DefusedXmlException:
            raise DataError("the XML declares entities, which lci does not expand.") from None
        except (ElementTree.ParseError, ValueError, LookupError) as error:
            raise DataError(f"the XML is damaged ({error}). Export the package again.") from None

    def __bool__(self) -> bool:
        return self._element is not None

    def __getitem__(self, tag: str) -> Node:
        return Node(None if self._element is None else self._element.find(_path(tag)))

    def each(self, tag: str) -> list[Node]:
        return [] if self._element is None else list(map(Node, self._element.iterfind(_path(tag))))

    def attribute(self, name: str) -> str:
        attributes = {} if self._element is None else self._element.attrib
        return next((text.strip() for key, text in attributes.items() if key.rpartition("}")[2] == name), "")

    @property
    def content(self) -> str:
        return "" if self._element is None else (self._element.text or "").strip()

    @property
    def target(self) -> str:
        """The id that a reference points at. Its `uri` often names no file."""
        return as_id(self.attribute("refObjectId"))

    def text(self, tag: str) -> str:
        """In English if there is a choice."""
        nodes = [node for node in self.each(tag) if node.content]
        english = [node for node in nodes if node.attribute("lang").startswith("en")]
        return tidy_text((english or nodes)[0].content) if nodes else ""

    def line(self, tag: str) -> str:
        return one_line(self.text(tag))

    def number(self, tag: str) -> float | None:
        return as_number(self[tag].content or None)


def _decoded(data: bytes) -> bytes | str:
    match = re.match(rb"<\?xml[^>]{0,100}encoding\s*=\s*[\"']([\w-]{1,30})", data)
    declared = match[1].decode() if match else "UTF-8"
    key = re.sub("[-_]", "", declared.lower())
    codec = next((codec for codec, names in _EAST_ASIAN.items() if key in names.split("|")), None)
    is_utf8 = key == "utf8" and b"\0" not in data[:4]
    try:
        return data.decode(codec or "utf-8-sig") if codec or is_utf8 else data
    except UnicodeDecodeError:
        raise DataError(
            f"the XML should be in {declared}, but is in another encoding. Save it as UTF-8, "
            "or name its encoding in the first line."
        ) from None


def _path(tag: str) -> str:
    return ".//{*}" + tag.rpartition(":")[2]
