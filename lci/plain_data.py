"""Plain data, in the shape of a process file or of JSON."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

Data = dict[str, Any]


def filled(data: Mapping[str, Any]) -> Data:
    """The entries that say something."""
    return {k: v for k, v in data.items() if v or (v == 0 and v is not False)}
