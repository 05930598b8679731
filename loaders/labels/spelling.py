"""Labels in one spelling, so that they can be compared."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence

_WORD = re.compile(r"[^\W_]+")
_SOFT_HYPHEN = re.compile(r"(?<=\d)\xad(?=\d)")
_RAISED = str.maketrans("", "", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_DASHES = str.maketrans(dict.fromkeys("‐‑‒–—―−", "-") | dict.fromkeys("\u200b\ufeff\xad") | {"’": "'"})


def fold(label: str) -> str:
    """Lower case with no accents, plain dashes and single spaces."""
    if not label.isascii():
        label = _SOFT_HYPHEN.sub("-", label.translate(_RAISED)).translate(_DASHES)
        label = "".join(sign for sign in unicodedata.normalize("NFKD", label) if not unicodedata.combining(sign))
    return " ".join(label.casefold().split())


def plain(label: str) -> str:
    """`fold`, with nothing but words and numbers left."""
    return " ".join(_WORD.findall(label.lower() if label.isascii() else fold(label)))


def first_few(names: Sequence[str], most: int = 8) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")
