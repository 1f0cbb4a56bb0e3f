"""How a process shares its burdens between its products."""

from __future__ import annotations

import re
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field, model_validator

from lci.model.fields import FrozenDict, Keyed, Line, Record, Text

Method = Literal["mass", "energy", "price", "factors", "physical", "economic", "causal"]

_NUMBER_AND_UNIT = re.compile(
    r"((?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?+) ?((?!(?:div|mod|xor)\b)(?:[^\W\d]|[%$€£])[^\[\]]*)"
)


def _as_formula(text: str) -> str:
    """`4.5 USD/bu` as a formula writes it: `4.5 [USD/bu]`."""
    match = _NUMBER_AND_UNIT.fullmatch(text)
    return f"{match[1]} [{match[2]}]" if match else text


_Table = Keyed[Annotated[Line, AfterValidator(_as_formula)]]


class Allocation(Record):
    """How burdens are shared between products. Each table maps a product's name to a formula."""

    method: Method | None = Field(None, description="Without one, the reference product carries everything.")
    mass: _Table = Field(FrozenDict(), description="Mass per unit, for products not given by mass.")
    energy: _Table = Field(FrozenDict(), description="Energy per unit, for products not given by energy.")
    price: _Table = Field(FrozenDict(), description="Price per unit of each product.")
    factors: _Table = Field(FrozenDict(), description="Each product's share; they must sum to 1.")
    physical: _Table = Field(FrozenDict(), description="Shares under openLCA's physical method.")
    economic: _Table = Field(FrozenDict(), description="Shares under openLCA's economic method.")
    check_sum: bool = Field(True, description="With false, given shares apply whatever they sum to.")
    description: Text | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_method(cls, given: Any) -> Any:
        return {"method": given} if isinstance(given, str) else given

    @property
    def applied(self) -> Method | None:
        """The method that is calculated. `economic` goes by price, unless it has shares of its own."""
        return "price" if self.method == "economic" and not self.economic else self.method
