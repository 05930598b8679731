"""The footer of a CDC WONDER export: the dataset, the filters, and which rows were hidden."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Literal

from firstyear.loaders.files import InputFile
from firstyear.loaders.options import Options
from firstyear.warehouse.errors import Choice, InputError, Question

Kind = Literal["linked", "natality", "fetal deaths", "mortality"]
_KINDS: dict[str, Kind] = {
    "infant death": "linked",
    "natality": "natality",
    "fetal death": "fetal deaths",
    "cause of death|mortality": "mortality",
}
_SETTING = re.compile(
    r"title|group by|show .*|calculate rates per|(population|rate) options?|precision|standard population"
    r"|query parameters|dataset",
    re.IGNORECASE,
)
_EVERYTHING = re.compile(
    r"\*?all\*?( (years|ages|races|genders|sexes|origins|causes( of death)?))?(,.*| \(.*\))?", re.I
)
_WRAPPED_AFTER = 100  # WONDER breaks its lines at about 128 characters.
CUT_SHORT = "Export it again, and keep the notes under the table: they hold the years and the filters."


@dataclass(frozen=True)
class Query:
    dataset: str
    kind: Kind
    group_by: list[str]
    filters: dict[str, str]  # Only those that leave something out.
    rates_per: float | None
    hides_zeros: bool
    hides_suppressed: bool
    has_messages: bool  # False if the footer stops before the part that tells of hidden rows.

    @property
    def is_linked(self) -> bool:
        return self.kind == "linked"

    @property
    def has_infant_deaths(self) -> bool:
        return self.kind in ("linked", "mortality")


def starts_footer(row: list[str]) -> bool:
    return any(cell == "---" or cell.startswith("Dataset:") for cell in row)


def parse(file: str, footer: list[list[str]]) -> Query:
    if footer and "---" in footer[0] and len(list(filter(None, footer[0]))) > 1:  # A user's column runs beside it.
        column = footer[0].index("---")
        footer = [row[column : column + 1] for row in footer]
    lines = ["; ".join(filter(None, row)) for row in footer if any(row)]
    start = next((index for index, line in enumerate(lines) if line.startswith("Dataset:")), None)
    if start is None:
        raise InputError(file, "this CDC WONDER export was cut short, or its footer was removed", CUT_SHORT)
    if "---" not in lines[start:] and not any(line.startswith("Show ") for line in lines):
        raise InputError(file, "this CDC WONDER export was cut short among its query parameters", CUT_SHORT)
    end = [*lines, "---"].index("---", start)
    parameters = _parameters(lines[start:end])
    dataset = parameters["Dataset"]
    kind = next((kind for words, kind in _KINDS.items() if re.search(words, dataset, re.IGNORECASE)), None)
    if kind is None or "cancer" in dataset.lower():
        remedy = "Export from Linked Birth / Infant Death Records, Natality, Fetal Deaths or Underlying Cause of Death."
        raise InputError(file, f"CDC WONDER's dataset {dataset!r} is not read", remedy)
    messages = " ".join(lines[end:]).lower()
    per = re.sub(r"\D", "", parameters.get("Calculate Rates Per", ""))
    return Query(
        dataset,
        kind,
        values(parameters.get("Group By", "")),
        {
            name: value
            for name, value in parameters.items()
            if value and not _SETTING.fullmatch(name) and not _EVERYTHING.fullmatch(value)
        },
        rates_per=float(per) if per else None,
        hides_zeros=bool(re.search(r"rows with zero [\w ]+ are hidden", messages)),
        hides_suppressed=bool(re.search(r"rows with suppressed [\w ]+ are hidden|due to suppression", messages)),
        has_messages="caveats:" in messages or "messages:" in messages or parameters.get("Show Suppressed") == "True",
    )


def assumed(file: InputFile, options: Options, header: list[str]) -> Query:
    """For an export with no footer, where the user has said that it is whole. Its measures show its dataset."""
    has_years = any(re.fullmatch("year( of death)?", name) for name in header)
    if not (options.year or (options.format and has_years)):
        problem = "this CDC WONDER export was cut short, or its footer was removed"
        named = "".join(re.findall(r"(?<!\d)(?:19|20)\d\d(?:-\d{4})?(?!\d)", file.stem)[:1])
        option, value = ("format", "wonder") if has_years else ("year", named)
        remedy = f"{CUT_SHORT} If it is whole and had no filter, give --{option} {value or 'YEAR'}."
        choices = [Choice("it is whole, and had no filter", {option: value})] if value else []
        raise Question(file.name, problem, remedy, choices)
    file.doubts["no_footer"] = (
        f"{file.name} has no footer, so it is taken to have had no filter by place, age, cause or anything else."
    )
    kinds: dict[Kind, bool] = {
        "fetal deaths": "fetal deaths" in header,
        "natality": "deaths" not in header,
        "linked": "births" in header,
        "mortality": True,
    }
    kind = next(kind for kind, fits in kinds.items() if fits)
    filters = {"Year": options.year} if options.year and not has_years else {}
    filters |= (
        {"States": options.place} if options.place and options.place not in ("US", "USA", "United States") else {}
    )
    return Query(f"{kind}, with no footer", kind, [], filters, None, True, True, has_messages=False)


def values(listing: str) -> list[str]:
    """The items of a filter whose labels have no commas. Older exports part them with commas."""
    return [value.strip() for value in re.split("[;,]", listing) if value.strip()]


def years(listing: str) -> list[int]:
    """The years in `2007; 2009`, `2007-2016` or `2007 to 2014`."""
    runs = re.findall(r"\b(\d{4})(?: ?(?:-|to) ?(\d{4}))?\b", listing)
    return sorted({year for first, last in runs for year in range(int(first), int(last or first) + 1)})


def _parameters(lines: list[str]) -> dict[str, str]:
    parameters: dict[str, str] = {}
    name = previous = ""
    for line in lines:
        match = re.fullmatch(r"([^;:]+):(?: (.*))?", line)
        # The rest of a long list can look like a parameter: `Division 3: East North Central`.
        carries_on = previous.endswith(";") or re.match(r"[\w ]*(Region|Division) \d+:|\d+:", line)
        if match and not (len(previous) > _WRAPPED_AFTER and carries_on):
            name = match[1]
            parameters[name] = match[2] or ""
        else:
            parameters[name] = f"{parameters.get(name, '')} {line}".strip()
        previous = line
    return parameters
