"""A finished chart."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from markupsafe import Markup, escape

Rows = Sequence[dict[str, Any]]
FONT = "system-ui, Helvetica, Arial, sans-serif"
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def plain(text: str) -> str:
    """A title as text on one line, also where a template's block has made it."""
    return " ".join((text.striptags() if isinstance(text, Markup) else text).split())


@dataclass(frozen=True)
class Chart:
    caption: str  # What it shows to be so.
    subtitle: str  # What is drawn.
    rows: Rows
    width: float
    height: float
    shapes: str  # The SVG inside its frame.
    is_map: bool = False

    def _framed(self, top: float, extra: str = "") -> str:
        return (
            '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
            f'viewBox="0 {-top:g} {self.width:g} {self.height + top:g}" font-family="{FONT}">{extra}{self.shapes}</svg>'
        )

    @property
    def svg(self) -> Markup:
        return Markup(self._framed(0))

    def as_file(self) -> str:
        """With its title drawn in, so that it can be pasted elsewhere."""
        lines = [(line, 'font-size="13" font-weight="600"') for line in textwrap.wrap(self.caption, 60)]
        lines += [(line, 'font-size="11" fill="#555"') for line in textwrap.wrap(self.subtitle, 76)]
        top = 17 * len(lines) + 8
        paper = f'<rect y="{-top}" width="{self.width:g}" height="{self.height + top:g}" fill="#fff"/>'
        heading = "".join(
            f'<text x="4" y="{17 * (n + 1) - top}" {style}>{escape(line)}</text>'
            for n, (line, style) in enumerate(lines)
        )
        return _NOT_XML.sub("", self._framed(top, paper + heading))
