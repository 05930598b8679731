"""What is known of a table as a whole while its series are being worked out."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from firstyear.loaders.labels.headings import Heading, is_infancy, span_of
from firstyear.loaders.labels.titles import Subject
from firstyear.loaders.tables import evidence
from firstyear.loaders.tables.meaning.context import Context
from firstyear.loaders.tables.meaning.series import Series
from firstyear.warehouse.schema import FIRST_BIRTHDAY


@dataclass
class Table:
    context: Context
    series: list[Series]  # Those that have not been left out already, from left to right.
    ages: list[str]  # The labels of the dimension of ages, without totals.
    is_plain: bool  # Whether nothing shows it to be other than the documented plain table.

    def __post_init__(self) -> None:
        # What the series said of themselves, before any evidence was added.
        self.own: dict[Series, Heading] = {each: each.heading for each in self.series if each.heading.says_what}

    @property
    def title(self) -> Subject:
        return self.context.subjects[0][0]

    @cached_property
    def has_early_ages(self) -> bool:
        """Whether it has ages in days, weeks or months, which only deaths are counted by."""
        return any(evidence.is_infant_age(label) and not is_infancy(label) for label in self.ages)

    @cached_property
    def has_all_ages(self) -> bool:
        """Whether its ages may run from birth past the first birthday. A mother's do not start at birth."""
        return not all(map(evidence.is_infant_age, self.ages)) and any(map(_starts_at_birth, self.ages))

    def beside(self, series: Series) -> list[Series]:
        """The others that say what they are."""
        return [each for each in self.own if each is not series and not each.gap]


def _starts_at_birth(label: str) -> bool:
    span = span_of(label)
    return label.strip("0") in ("", "<1") or (span is not None and span[1] <= 10 * FIRST_BIRTHDAY)
