"""Which places get a profile, where each goes in the site, and which one leads the front page."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from typing import Any

from firstyear.reports.page import Page, Row, slug
from firstyear.reports.rendering import Renderer

MOST_PROFILES = 300
FOLDER = "places"


class Profiles:
    def __init__(self, renderer: Renderer) -> None:
        self.renderer = renderer
        self.places = renderer.rows_of("profile/places")
        self._by_name = {row["place"]: row for row in self.places}

    @cached_property
    def chosen(self) -> list[Row]:
        """Every real place; or where there are too many, those that hold others."""
        real = [row for row in self.places if not row["is_leftover"]] or self.places
        return [row for row in real if len(real) <= MOST_PROFILES or row["parts"]]

    @cached_property
    def links(self) -> dict[str, str]:
        """Each profile's path in the site. It is the place's name alone, unless two places' names come out alike."""
        plain = {row["place"]: slug(row["place"], unique=False) for row in self.places}
        taken = Counter(plain.values())
        names = (row["place"] for row in self.chosen)
        return {
            name: f"{FOLDER}/{slug(plain[name] if taken[plain[name]] == 1 and name.isprintable() else name)}.html"
            for name in names
        }

    @cached_property
    def largest(self) -> list[Row]:
        """The places that most is known of, first."""
        return sorted(
            self.chosen,
            key=lambda row: (row["place"] != "World", not row["parts"], -row["periods"], -(row["denominator"] or 0)),
        )

    @cached_property
    def main(self) -> str | None:
        """The place that the warehouse is about, if one stands over the rest."""
        with_rates = [row for row in self.largest if row["rate"] is not None] or self.largest
        if with_rates and (len(with_rates) <= 2 or with_rates[0]["parts"]):
            return str(with_rates[0]["place"])
        return None

    @property
    def notable(self) -> list[Row]:
        """The places with a rate that the main one's profile does not cover: one of each other source, or else any."""
        ranked = sorted((row for row in self.largest if row["rate"] is not None), key=lambda row: -row["sources"])
        if self.main is None:
            return ranked
        firsts: dict[str | None, Row] = {}
        for row in (self._by_name[self.main], *ranked):
            firsts.setdefault(row["source"] and row["source"].partition(":")[0], row)
        return list(firsts.values())[1:]

    def pages(self, made: set[str], *, has_index: bool) -> Iterator[Page]:
        """The table of places, where there are several, and the profiles."""
        self.renderer.places = list(self.links)
        if has_table := len(self.places) > 1:
            context = {"places": self.places, "links": self.links, "has_index": has_index}
            yield self.renderer.render(f"{FOLDER}/index", "places/places", **context)
        for place, path in self.links.items():
            yield self.page(place, path, links=self.links, made=made, has_index=has_index, has_places=has_table)

    def page(self, place: str, path: str, **context: Any) -> Page:
        row = self._by_name[place]
        given: dict[str, Any] = {"links": {}, "made": set(), "has_index": False, "has_places": False} | context
        around = {place, row["region"], self._by_name.get(row["region"], {}).get("region")}
        name = path.removesuffix(".html")
        return self.renderer.render(
            name, "profile/profile", place=place, parent=row["region"], is_in_brazil="Brazil" in around, **given
        )
