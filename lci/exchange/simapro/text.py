"""Users' text in Windows-1252, and in fields that no reader takes for a title of the layout."""

from __future__ import annotations

import re
import unicodedata

from lci.exchange.outgoing.labels import FORMULA_MARKS
from lci.exchange.simapro.layout import ENCODING, TITLES
from lci.notices import Notes
from lci.phrases import fold, quoted

_LINE_BREAK = "\x7f"
_STAND_INS = {"≤": "<=", "≥": ">=", "≠": "<>", "≈": "~", "→": "->", "−": "-", "‐": "-", "‑": "-", "μ": "µ"}


def field(text: str, notes: Notes) -> str:
    """Text as one field. It is put in single quotes if it would be taken for a title or a formula."""
    lines = re.split(r"\r\n|[\r\n\x7f]", unicodedata.normalize("NFC", text).strip())
    fitted = _LINE_BREAK.join("".join(_letter(letter, notes) for letter in line) for line in lines)
    return f"'{fitted}'" if fold(fitted) in TITLES or fitted.startswith(FORMULA_MARKS) else fitted


def _letter(letter: str, notes: Notes) -> str:
    if letter < " ":
        return " "
    if _is_encodable(letter):
        return letter
    stand_in = _stand_in(letter)
    if stand_in.startswith("[U+"):
        notes.loss(
            "SimaPro's encoding lacks some characters, so lci wrote {}. Use Latin letters where the text "
            "must be readable there.",
            f"{quoted(letter)} as {stand_in}",
        )
    return stand_in


def _stand_in(letter: str) -> str:
    """The nearest sign, a Greek letter's name, the letter without its accent, or else its code point."""
    if letter in _STAND_INS:
        return _STAND_INS[letter]
    if greek := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(letter, "")):
        return greek[2].lower() if greek[1] == "SMALL" else greek[2].title()
    if unicodedata.name(letter, "").startswith("SUPERSCRIPT"):  # 10⁶ must not become 106
        return "^" + unicodedata.normalize("NFKC", letter).replace("−", "-")
    plain = "".join(part for part in unicodedata.normalize("NFKD", letter) if not unicodedata.combining(part))
    return plain if plain and _is_encodable(plain) else f"[U+{ord(letter):04X}]"


def _is_encodable(text: str) -> bool:
    return len(text.encode(ENCODING, errors="ignore")) == len(text)
