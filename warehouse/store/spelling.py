"""When two ways of writing a place's name are the same name."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200e\u200f\u2060\ufeff"))
_ALIKE = _INVISIBLE | str.maketrans("‘’ʼ`‐‑–—。ı", "''''----.i")
# Capitals bring a dot that Turkish i already has, and lose the stress mark of Greek.
_MARKS_OF_CASE = re.compile("(?<=i)\u0307|(?<=[α-ω\u0308])\u0301")
_FINAL_STOP = re.compile(r"(?<=[^\s.])[\s.]*\.(?=$|\)| \()")


def tidy(name: str) -> str:
    """A name in ordinary letters, with single spaces and no final stop."""
    return _FINAL_STOP.sub("", " ".join(unicodedata.normalize("NFKC", name).translate(_INVISIBLE).split()))


@lru_cache(maxsize=2**16)
def key(name: str) -> str:
    """Equal for names that differ only in case, Unicode form, width, spacing or a final stop. Accents still count."""
    letters = unicodedata.normalize("NFKD", unicodedata.normalize("NFKC", name).casefold())
    return tidy(_MARKS_OF_CASE.sub("", letters).translate(_ALIKE))


def plainest(names: list[str]) -> str:
    """The spelling that a reader would rather see; of equals, the first."""
    return min(names, key=lambda name: (name != tidy(name), name.isupper(), name.islower()))
