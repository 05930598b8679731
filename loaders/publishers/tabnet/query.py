"""What was asked of TabNet, and so what each of its labels means."""

from __future__ import annotations

import re
from itertools import pairwise
from typing import Any

from firstyear.loaders.files import InputFile
from firstyear.loaders.labels.ages import INFANT, UNKNOWN_AGE, Band, read_ages
from firstyear.loaders.labels.categories import SEXES, UNKNOWN
from firstyear.loaders.labels.periods import Period, parse_month, parse_period
from firstyear.loaders.labels.spelling import plain
from firstyear.loaders.options import Options
from firstyear.loaders.places import gazetteer
from firstyear.loaders.publishers._mappings import meanings
from firstyear.loaders.publishers._observations import Part
from firstyear.loaders.publishers.tabnet.export import TOTAL, Table
from firstyear.loaders.tables.cube import Area
from firstyear.warehouse.errors import InputError

# What a dimension is, by its name. Any other makes a subgroup.
ROLES = {
    "place": r"municipio( (de )?(resid|ocorr)\w*)?$|capital|unid\w* (da )?federacao|uf$"
    r"|(macror|micror|r)eg(iao)?\b|divisao adm",
    "year": r"ano (mes )?(do )?{event}",
    "month": r"mes (do )?{event}",
    "sex": r"sexo",
    "age": r"(faixa|fx) etar(?!.*\bmae\b)",
    "cause": r".*\bcid\b|.*\bcid10|causa|lista mort",
}
# Dimensions that leave some events out, so that their total is not everything.
_PARTIAL = re.compile(r"capital|.*metropolit|.*mal definid|grande grupo|.*extern")
# What a death has and a birth has not. The births' `Local ocorrência` is where they were born.
_OF_DEATHS_ALONE = re.compile(r"local (de )?ocorr|obito |morte |escolaridade$|estado civil$|assist|necrop|acid")
_Meaning = dict[str, Any]


class Query:
    """What was asked of TabNet: the title and filters give each cell's keys, unless its row or column does."""

    def __init__(self, file: InputFile, options: Options, table: Table) -> None:
        self._file, self._table = file, table
        topic, *scope = re.split(r" [-–] ", table.title)
        if not (subject := meanings("tabnet_subjects").get(plain(topic))):
            remedy = "Export Nascidos vivos, Óbitos infantis, Óbitos fetais or Mortalidade geral."
            raise InputError(
                file.name, f"TabNet's {topic!r} is not a table of live births, infant deaths or fetal deaths", remedy
            )
        self.subject = subject
        self._axes = {self._role(name): name for name in (table.down, table.across) if name}
        if table.across and len(self._axes) == 1 and "subgroup" not in self._axes:
            raise self._refuse(f"it crosses {table.down} with {table.across}", "Export it by one of them.")
        self._whole: _Meaning = {"groups": ()}
        if area := scope[0] if scope else options.place:
            self._whole["place"] = self._place("", area)
        self._years = self._listed_years(table.period)
        self._months: list[int | None] = []
        self._narrowed = False
        self.sum_of_some: Area | None = None  # The total of the capitals, say, once `meanings` has met it.
        for name, value in table.filters.items():
            self._filter(name, value)
            file.note(f"Filter, kept as the {self._role(name)}: {name}: {value}.")
        if "place" not in self._whole:
            raise self._refuse("its title names no place", "Give --place.")
        self.sums_ages = self.subject == "deaths" and "age" not in self._whole
        if self.sums_ages and "age" not in self._axes:
            remedy = "Export it by Faixa Etária, or choose 'Menor 1 ano', or use Óbitos infantis."
            raise self._refuse("it counts deaths of all ages", remedy)
        if "year" not in self._axes:
            if self._years != list(range(self._years[0], self._years[-1] + 1)):
                raise self._refuse(
                    f"it adds up years that do not follow each other ({table.period})", "Export by year."
                )
            self._whole["period"] = Period.years(self._years[0], self._years[-1])
        if self._months and "month" not in self._axes and (len(self._months) > 1 or not self._one_year_a_cell):
            raise self._refuse("it adds up some months of the year", "Export it by month, or for whole years.")
        by = " and ".join(f"{name} ({self._role(name)})" for name in (table.down, table.across) if name)
        file.note(f"{table.content}: {self.subject} of {table.period}, by {by}. A dash is zero.")

    def cell(self, down: _Meaning, across: _Meaning) -> _Meaning:
        """The fields of an `Observation`, or the reason to skip."""
        cell = self._whole | down | across
        del cell["groups"]
        groups = sorted(group for meaning in (self._whole, down, across) for group in meaning.get("groups", ()))
        splits = [group for group in groups if "deaths" in self.subject and _OF_DEATHS_ALONE.match(plain(group[0]))]
        cell["cause"] = "; ".join(filter(None, (cell.get("cause"), *map(": ".join, splits))))
        cell["parts"] = tuple(_part(*group) for group in groups if group not in splits)
        if "skip" not in cell and (month := cell.pop("month", 0)) != 0:
            if month is None:
                cell["month_unknown"] = True
            else:
                cell["period"] = Period.month(cell["period"].start.year, month)
        return cell

    def meanings(self, name: str, labels: list[str]) -> dict[str, _Meaning]:
        """What each label of a dimension says about its cells."""
        role, parts = self._role(name), [label for label in labels if label != TOTAL]
        found: dict[str, _Meaning]
        if role == "age":
            bands = self._bands(parts)
            found = {label: {"age": band} if band else {"skip": "not infants"} for label, band in bands.items()}
        else:
            found = {label: self._meaning(name, label.lstrip(". ")) for label in parts}
        chosen = self._table.filters.get(name)
        if role == "year" or (role == "month" and self._months):
            found[TOTAL] = {"skip": "a total over periods"}
        elif role == "age" and self.sums_ages:
            found[TOTAL] = {"skip": "a total that may hold older ages"}
        elif _PARTIAL.match(plain(name)) and not chosen and role == "place":
            self.sum_of_some = Area(f"{name}: total, {self._whole['place'].place}", kind="aggregate")
            found[TOTAL] = {"place": self.sum_of_some}
        elif _PARTIAL.match(plain(name)) and not chosen:
            found[TOTAL] = {"skip": "a total of only some categories"}
        elif chosen and role in ("subgroup", "sex") and len(parts) > 1:
            found[TOTAL] = {"groups": ((name, chosen),)}
        elif chosen and len(parts) == 1:
            found[TOTAL] = {"skip": "a total of one category"}
        else:
            found[TOTAL] = {}
        return found

    def absent_rows(self) -> list[str]:
        """The municipalities or years that were asked for and have no row."""
        labels = [label for _, label, _ in self._table.rows if label != TOTAL]
        if self._role(self._table.down) == "year" and all(label.isdigit() for label in labels):
            return [str(year) for year in self._years if str(year) not in labels]
        area = self._whole["place"].iso_code or ""
        by_town = plain(self._table.down).startswith("municipio") and all(label[:6].isdigit() for label in labels)
        if not by_town or self._role(self._table.down) != "place" or self._narrowed or not area.startswith("BR"):
            return []
        present = {label[:6] for label in labels}
        return [code for code in gazetteer.municipality_codes(area.replace("BRA", "")) if code not in present]

    @property
    def _one_year_a_cell(self) -> bool:
        return "year" in self._axes or len(self._years) == 1

    def _refuse(self, problem: str, remedy: str) -> InputError:
        return InputError(self._file.name, problem, remedy)

    def _role(self, name: str) -> str:
        event = "nasc" if self.subject == "births" else "obito"
        role = next((role for role, start in ROLES.items() if re.match(start.format(event=event), plain(name))), None)
        return "subgroup" if role is None or ("deaths" not in self.subject and role in ("age", "cause")) else role

    def _listed_years(self, written: str) -> list[int]:
        periods = [parse_period(part) for part in written.split(",")]
        if not all(period and not period.is_month for period in periods):
            raise self._refuse(f"the period {written!r} is not a list of years", "Export it for whole years.")
        return sorted({year for period in periods if period for year in range(period.start.year, period.end.year + 1)})

    def _filter(self, name: str, value: str) -> None:
        role, values = self._role(name), [part.strip() for part in value.split(",")]
        if role == "year":
            self._years = self._listed_years(value)
        elif role == "month":
            self._months = [self._month(part) for part in values]
            if "month" not in self._axes:
                self._whole["month"] = self._months[0]
        elif role == "age":
            self._filter_ages(name, value, values)
        elif role == "place" and self._is_only_place_filter(name) and self._rows_stay_whole(name):
            self._whole["place"] = (
                self._place(name, value) if len(values) == 1 else Area(value, value, kind="aggregate")
            )
            self._narrowed = not self._whole["place"].iso_code
        elif role == "cause" and self._axes.get("cause", name) == name and "cause" not in self._whole:
            self._whole["cause"] = value
        elif role != "place" and name in (self._table.down, self._table.across):
            return  # The rows or columns say it, and `meanings` narrows their total.
        elif role == "sex" and len(values) == 1:
            self._whole |= self._meaning(name, value)
        else:
            self._whole["groups"] += ((name, value),)
            self._narrowed |= role == "place"

    def _is_only_place_filter(self, name: str) -> bool:
        return [other for other in self._table.filters if self._role(other) == "place"] == [name]

    def _rows_stay_whole(self, name: str) -> bool:
        """Whether a filter on places keeps or drops each of the table's places whole."""
        axis = plain(self._axes.get("place", name))
        states_of_regions = plain(name) == "regiao" and "federacao" in axis
        return axis == plain(name) or axis.startswith(("municipio", "capital")) or states_of_regions

    def _filter_ages(self, name: str, value: str, values: list[str]) -> None:
        bands = list(self._bands(values).values())
        spans = sorted((band.start, band.end) for band in bands if band and band.end and band.start is not None)
        joined = bool(spans) and all(first[1] == second[0] for first, second in pairwise(spans))
        span = (spans[0][0], spans[-1][1]) if joined else None
        if span and all(bands) and (span == INFANT[1:] or len(spans) == len(bands)):
            if span == INFANT[1:] or self._axes.get("age", name) == name:
                self._whole["age"] = Band(value, *span)
                return
        elif span == INFANT[1:] and self.subject == "deaths" and "age" in self._axes:
            return  # Older ages were chosen too; their rows or columns are skipped.
        raise self._refuse(f"the filter {name}: {value} is not one span of infant ages", "Export it by age instead.")

    def _bands(self, labels: list[str]) -> dict[str, Band | None]:
        """None for ages that are not of infants, or may not be."""
        unknown = [label for label in labels if re.search(r"\bign", plain(label))]
        ages = read_ages(self._file.name, (label for label in labels if label not in unknown))
        self._file.notes += ages.notes
        bands: dict[str, Band | None] = {label: band if band.is_infant else None for label, band in ages.bands.items()}
        infants = [label for label in unknown if self.subject != "deaths" or re.search("(?i)meno|<", label)]
        if len(infants) > 1:
            raise self._refuse(f"it has several unknown ages ({', '.join(infants)})", "Export it by Faixa etária 1.")
        return bands | {label: UNKNOWN_AGE._replace(label=label) if label in infants else None for label in unknown}

    def _month(self, label: str) -> int | None:
        month = parse_month(label)
        if month is None and plain(label) not in UNKNOWN:
            raise self._refuse(f"{label!r} is not a month", "Load the export as it was downloaded.")
        return month

    def _meaning(self, name: str, label: str) -> _Meaning:
        role = self._role(name)
        if role == "place":
            return {"place": self._place(name, label)}
        if role == "year":
            return {"period": period} if (period := parse_period(label)) else {"skip": "no year"}
        if role == "month":
            return {"month": self._month(label)} if self._one_year_a_cell else {"skip": "a month of several years"}
        if role == "sex":
            if plain(label) not in SEXES:
                raise self._refuse(f"{label!r} is not a sex", "Load the export as it was downloaded.")
            return {"sex": SEXES[plain(label)]}
        return {"cause": label} if role == "cause" else {"groups": ((name, label),)}

    def _place(self, dimension: str, label: str) -> Area:
        """A municipality, state or other area. With no dimension, the area in the title."""
        code, _, name = label.partition(" ") if re.match(r"\d+( |$)", label) else ("", "", label)
        level, state = plain(dimension), gazetteer.brazilian_state(code[:2]) if len(code) > 1 else None
        about: dict[str, Any] = {"place": label, "name_in_file": label, "kind": "subnational"}
        named = gazetteer.states("BR").get(gazetteer.fold(name))
        if level.startswith(("municipio", "capital")) and state and len(code) in (6, 7):
            about["region"] = state.iso_code
        elif not level and plain(name) in ("brasil", "brazil"):
            about |= {"iso_code": "BRA", "kind": "country"}
        elif (not level or level == "uf" or "federacao" in level) and (state := state or named):
            about |= {"place": state.name, "iso_code": state.iso_code}
        elif level == "regiao" or "federacao" in level:
            about |= {"place": name, "region": "Brazil"}
        elif level:
            about["place"] = f"{name} ({dimension} {code})" if code else f"{name} ({dimension})"
            about["region"] = state.iso_code if state else None
        return Area(**about)


def _part(name: str, label: str) -> Part:
    """The births' and the deaths' forms word some dimensions and categories differently."""
    same = meanings("tabnet_synonyms")
    return Part(name, label, same.get(plain(name), ""), same.get(plain(label), ""))
