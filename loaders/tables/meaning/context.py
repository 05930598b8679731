"""What surrounds the cells: the title, columns with one label, the sheet's name and the file's."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from firstyear.loaders.labels import titles
from firstyear.loaders.labels.groups import dimensions_in
from firstyear.loaders.labels.headings import Heading
from firstyear.loaders.labels.key_headers import roles_in
from firstyear.loaders.labels.titles import Subject, subject_of
from firstyear.loaders.labels.vocabulary import starts_note
from firstyear.loaders.places.mentions import place_in_name, place_in_title

TITLE = "title"


@dataclass
class Context:
    title: list[str]
    sheet: str
    name: str
    remarks: list[str]  # The labels of columns that have only one, and no role.
    has_many_sheets: bool = False

    def __post_init__(self) -> None:
        self.title = [line for line in self.title if not starts_note(line) and len(line) < 300][:40]

    @cached_property
    def subjects(self) -> list[tuple[Subject, str]]:
        """Each with where it stands, the nearest to the figures first."""
        start = max((at for at, line in enumerate(self.title) if titles.NUMBERED.match(line)), default=0)
        title = subject_of(
            *filter(_is_telling, self.title[start:])
        )  # Above `Table 3` stand the volume and the chapter.
        found = [
            (title, TITLE),
            (subject_of(*(text for text in self.remarks if subject_of(text).events)), "table's other columns"),
        ]
        # A name speaks for a table, but not against a title that is about something else.
        if title.events or title.ages or title.units.per or not self.is_titled:
            found += [(subject_of(self.sheet), "sheet's name"), (subject_of(self.name), "file's name")]
        return found

    @property
    def is_titled(self) -> bool:
        return any(map(_is_sentence, self.title))

    @property
    def part_of_year(self) -> str | None:
        """A title may run on into the next line."""
        lines = (f"{line} {after}" for line, after in pairwise([*self.title, ""]) if _is_telling(line))
        return next(filter(None, map(titles.part_of_year, lines)), None)

    @property
    def units(self) -> Heading:
        return self.subjects[0][0].units

    @cached_property
    def roles(self) -> list[str]:
        """The keys that the title names, as in `Deaths by cause and region`."""
        return roles_in(" ; ".join(self.title))

    @cached_property
    def dimensions(self) -> tuple[str, ...]:
        return dimensions_in(" ; ".join(self.title)) or dimensions_in(self.name)

    @cached_property
    def place(self) -> tuple[str, str] | None:
        """With where it stands."""
        found = (
            (place_in_title(self.title), TITLE),
            (place_in_name(self.sheet), "sheet's name"),
            (place_in_name(self.name), "file's name"),
        )
        return next(((place, where) for place, where in found if place), None)

    @cached_property
    def period(self) -> tuple[str, str] | None:
        """A title that names several years, or part of one, is not overruled by a name."""
        if period := titles.period_in(self.title):
            return period, TITLE
        is_edition = self.has_many_sheets and not subject_of(self.name).events  # As in `2020 Health Rankings`.
        for name, where in ((self.sheet, "sheet's name"), ("" if is_edition else self.name, "file's name")):
            if (year := titles.year_in_name(name)) and titles.period_in([*self.title, year]):
                return year, where
        return None


def _is_telling(line: str) -> bool:
    said = subject_of(line)
    return bool(said.events or said.forms or said.ages or said.sex or said.units.scale)


def _is_sentence(line: str) -> bool:
    return len(line.split()) > 3 and not re.search(r"(?i)extract|download|updat|export|copyright|©|http", line)
