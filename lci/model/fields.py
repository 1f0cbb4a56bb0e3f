"""The field types that the models share. A file's values all arrive as text; these types read them."""

from __future__ import annotations

import re
import uuid
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Annotated, Any, NoReturn, Self, TypeVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, WithJsonSchema

from lci.errors import DataError
from lci.numerals import exact, parse_number
from lci.phrases import fold, one_line, quoted
from lci.units import split_quantity
from lci.units.pint_quantities import is_pint

_Item = TypeVar("_Item")
_NAMESPACE = uuid.UUID("5c3f0a52-7d1e-4c0b-9b57-6c6369000001")  # changing it would change every derived id
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


class Record(BaseModel):
    """An immutable model that refuses unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """A copy with changes. Unlike pydantic's own, it checks them."""
        if not update:
            return super().model_copy(deep=deep)
        checked = self.model_validate({**dict(self), **update})
        return super().model_copy(update=dict(checked), deep=deep)


class FrozenDict(dict[str, Any]):
    """A dictionary that cannot change, so that a process can be compiled once."""

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise TypeError("a process cannot be changed; make a new one with model_copy(update=...)")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self))  # pydantic would copy an unhashable default for every flow

    def __reduce__(self) -> tuple[Any, ...]:
        return FrozenDict, (dict(self),)


def derived_id(*parts: str) -> str:
    """A UUID that depends on these names alone."""
    return str(uuid.uuid5(_NAMESPACE, "\n".join(map(fold, parts))))


def look_alikes(names: Iterable[str]) -> dict[str, str]:
    """The message for each name that differs only by case from an earlier one."""
    seen: dict[str, str] = {}
    return {
        name: f"'{first}' and '{name}' differ only by case, which does not count. Rename one."
        for name in names
        if (first := seen.setdefault(fold(name), name)) != name
    }


def _text(given: Any) -> Any:
    if type(given) is str and given.isprintable():
        return given.strip()
    if isinstance(given, int | float) and not isinstance(given, bool):
        return str(given) if isinstance(given, int) else exact(given)
    if isinstance(given, str):
        # XML and workbooks cannot hold control characters.
        return _UNPRINTABLE.sub(" ", re.sub(r"\r\n?", "\n", given)).strip()
    if is_pint(given):  # as a scenario's value, or the size of a unit
        number, unit = split_quantity(given)
        return f"{exact(number)} {unit}"
    return given


def _line(text: str) -> str:
    if not text:
        raise DataError("this is empty. Write a value, or remove the line.")
    return one_line(text)


def _number(given: Any) -> Any:
    return given if isinstance(given, dict | list) else parse_number(given)


@lru_cache(maxsize=2**15)
def _id(text: str) -> str:
    try:
        return str(uuid.UUID(text))
    except ValueError:
        raise DataError(
            f"{quoted(text)} is not a UUID. Write one like 5a939c2b-cebf-3060-8862-4a8650caf6dd, "
            "or leave it out to have one derived."
        ) from None


def _one_or_more(given: Any) -> Any:
    return (given,) if isinstance(given, str) else given


def _scores(given: Any) -> Any:
    scores = re.split(r"[,;]", given.strip("()")) if isinstance(given, str) else given
    if not isinstance(scores, list | tuple):
        return scores
    read = ["n.a." if score is None else str(score).strip() for score in scores]
    if not set(read) <= {"n.a.", *"12345"}:
        raise DataError(f"found {quoted(', '.join(read))}. Write scores from 1 to 5, or n.a., as in [3, 1].")
    return [None if score == "n.a." else int(score) for score in read]


_ANY_SCALAR = WithJsonSchema({"type": ["string", "number", "boolean"]})
_TEXTS = WithJsonSchema({"type": ["string", "array"], "items": {"type": ["string", "number"]}})

Text = Annotated[str, BeforeValidator(_text), _ANY_SCALAR]
Line = Annotated[Text, AfterValidator(_line)]
Real = Annotated[float, BeforeValidator(_number)]
Id = Annotated[str, BeforeValidator(_text), AfterValidator(_id)]
Keyed = Annotated[dict[Line, _Item], AfterValidator(FrozenDict)]
Some = Annotated[tuple[_Item, ...], BeforeValidator(_one_or_more)]
Lines = Annotated[tuple[Line, ...], BeforeValidator(_one_or_more), _TEXTS]
Texts = Annotated[tuple[Text, ...], BeforeValidator(_one_or_more), _TEXTS]
Scores = Annotated[tuple[int | None, ...], BeforeValidator(_scores), _TEXTS]
