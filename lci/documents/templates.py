"""Jinja2 templates in a sandbox, from the user's folder where it has them and from lci's own otherwise.

What a template prints is escaped for the language that its name shows (`.html.j2`, `.md.j2`, `.typ.j2`), so
users' text stays text in their own templates too. `bundled/NAME` always means lci's own, to extend it.
"""

from __future__ import annotations

import re
import traceback
from collections.abc import Callable, Iterator
from functools import lru_cache
from pathlib import Path
from typing import ClassVar

from jinja2 import FunctionLoader, StrictUndefined, TemplateNotFound, TemplateSyntaxError
from jinja2.ext import Extension
from jinja2.lexer import Token, TokenStream
from jinja2.loaders import split_template_path
from jinja2.sandbox import ImmutableSandboxedEnvironment
from markupsafe import Markup, escape

from lci.errors import DataError, LciError
from lci.files import bundled, decode, read_bytes
from lci.limits import MB

_LARGEST = 10 * MB
_MARKDOWN = re.compile(
    r"[\\`*\[\]<>|#~${}@^]"
    r"|&(?=\w+;)"  # an entity
    r"|(?<![^\W_])_|_(?![^\W_])"  # not within a word
    r"|^[-+=:](?![0-9])|^[0-9]+[.)](?!\S)",  # the start of a list or rule
    re.MULTILINE,
)
_PLACE = re.compile("\0([^\0]*)\0([0-9]+)\0")


def _markdown(text: str) -> str:
    return _MARKDOWN.sub(lambda match: f"{match[0][:-1]}\\{match[0][-1]}", text).replace("\n", "<br>")


def _typst_string(text: object) -> Markup:
    escaped = str(text).replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n")
    return Markup(f'"{escaped}"')


def _html_breaks(text: str) -> Markup:
    """Text that a browser may break after an underscore and in a long word, but not in an exponent."""
    html = Markup("<wbr>").join(re.split(r"(?<=_)", text))
    whole = re.sub(r"(?<![0-9.])[0-9.]+[eE][-+][0-9]+", r'<span class="whole">\g<0></span>', str(html))
    return Markup(re.sub(r"[^\W\d_]{20}(?=\w{5})", r"\g<0><wbr>", whole))


_ESCAPES: dict[str, Callable[[str], str]] = {
    ".md": _markdown,
    ".typ": lambda text: f"#{_typst_string(text)};",
}


def template_path(name: str, folder: Path | None) -> Path | None:
    """The file that a name stands for, if there is one."""
    parts = split_template_path(name)
    if parts[:1] == ["bundled"]:
        parts, folder = parts[1:], None
    paths = (place.joinpath(*parts) for place in (folder, bundled("templates")) if place)
    return next((path for path in paths if path.is_file()), None)


def render(name: str, folder: Path | None, /, **context: object) -> str:
    """A template's output, or a DataError with the file and line of its mistake.

    Hand it plain data: the sandbox lets a template call public methods, such as those of a Path.
    """
    return _render(name, folder, context, traced=False)


def origin(line: int, name: str, folder: Path | None, /, **context: object) -> tuple[str, int | None]:
    """The template file, and the line in it, that printed a line of the output."""
    earlier = "\n".join(_render(name, folder, context, traced=True).split("\n")[:line])
    places = _PLACE.findall(earlier)
    return (places[-1][0], int(places[-1][1])) if places else (str(template_path(name, folder)), None)


def _source(name: str, folder: Path | None) -> str:
    if (path := template_path(name, folder)) is None:
        raise TemplateNotFound(name)
    return decode(read_bytes(path, _LARGEST), path)[0]


def _render(name: str, folder: Path | None, context: dict[str, object], traced: bool) -> str:
    environment = _environment(folder, Path(name.removesuffix(".j2")).suffix, traced)
    try:
        return environment.get_template(name).render(context)
    except LciError:
        raise
    except TemplateSyntaxError as error:
        raise DataError(_explain(error), file=error.filename, line=error.lineno) from None
    except Exception as error:  # an expression in a template can fail in any way that Python can
        frames = [f for f in traceback.extract_tb(error.__traceback__) if not f.filename.endswith(".py")]
        own = [frame for frame in frames if folder and Path(frame.filename).is_relative_to(folder)]
        if not own:
            raise
        raise DataError(_explain(error), file=own[-1].filename, line=own[-1].lineno) from None


def _explain(error: Exception) -> str:
    if isinstance(error, TemplateNotFound):
        return f"there is no template '{error.name}' in this folder or among lci's own."
    if isinstance(error, RecursionError):
        return "the template uses itself without end. To build on lci's own, put bundled/ before its name."
    return f"the template has a mistake: {str(getattr(error, 'message', error)).rstrip('.')}."


class _Places(Extension):
    """Marks each line that a template prints with its file and line."""

    def filter_stream(self, stream: TokenStream) -> Iterator[Token]:
        for token in stream:
            if token.type == "data":
                lines = enumerate(token.value.split("\n"), token.lineno)
                marked = (f"\0{stream.filename}\0{number}\0{line}" if line else "" for number, line in lines)
                yield Token(token.lineno, "data", "\n".join(marked))
            else:
                yield token


class _Sandbox(ImmutableSandboxedEnvironment):
    """Judges each attribute once for a type of object. Doing so at every use is half of a template's time."""

    _verdicts: ClassVar[dict[tuple[type, str], bool]] = {}

    def is_safe_attribute(self, obj: object, attr: str, value: object) -> bool:
        key = (type(obj), attr)
        if key not in self._verdicts:
            self._verdicts[key] = super().is_safe_attribute(obj, attr, value)
        return self._verdicts[key]


@lru_cache(maxsize=16)
def _environment(folder: Path | None, language: str, traced: bool) -> _Sandbox:
    escaped = _ESCAPES.get(language, escape)

    def load(name: str) -> tuple[str, str, Callable[[], bool]]:
        source = _source(name, folder)
        return source, str(template_path(name, folder)), lambda: _source(name, folder) == source

    environment = _Sandbox(
        loader=FunctionLoader(load),
        autoescape=True,
        finalize=lambda value: value if isinstance(value, Markup) else Markup(escaped(str(value))),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        extensions=[_Places] if traced else [],
    )
    environment.filters["typst_string"] = _typst_string
    environment.filters["html_breaks"] = _html_breaks
    environment.globals["file"] = lambda name: Markup(_source(name, folder))
    return environment
