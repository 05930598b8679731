"""A table of children ever born and dead as core.parities. Its rows are age groups, single years, or single women."""

from __future__ import annotations

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from itertools import islice
from typing import Any, NamedTuple

from firstyear.loaders.files import InputFile, tabular
from firstyear.loaders.labels.categories import SEXES, is_total
from firstyear.loaders.labels.numbers import Numbers, is_number, missing_flag
from firstyear.loaders.labels.periods import parse_period
from firstyear.loaders.labels.spelling import plain
from firstyear.loaders.options import Options
from firstyear.loaders.places import canonical
from firstyear.loaders.places.gazetteer import by_name
from firstyear.loaders.reading import Reading
from firstyear.loaders.surveys.parity_headers import CHILDREN, Header, Measure, ages_of
from firstyear.loaders.surveys.women import AGE_GROUPS, MOST_CHILDREN
from firstyear.warehouse.errors import InputError
from firstyear.warehouse.schema import from_rows

_LEAST_PARITY = 0.5
_FEWEST_WOMEN = 100  # Rows, for a table with no column of women to be one row a woman.


class Cell(NamedTuple):
    place: str
    period: str
    subgroup: str
    sex: str
    first_age: int


@dataclass
class Sums:
    women: float = 0
    born: float = 0
    dead: float = 0
    sample_dead: float = 0
    ages: list[range] = field(default_factory=list)  # Those of the table's rows, to show one that is missing or twice.


def read(file: InputFile, header: Header, options: Options) -> Reading:
    for role, labels in header.rivals.items():
        problem = f"{' and '.join(map(repr, labels))} could each be the {role.replace('_', ' ')}"
        raise InputError(file.name, problem, f"Say which with --column {role}=HEADER.")
    table = _Table(file, header, options)
    rows = [_row(file, cell, sums, table.is_of_women) for cell, sums in table.summed().items()]
    if not rows:
        raise InputError(file.name, "it has no row for women of 15 to 49", "Check the column of ages.")
    older = [row for row in rows if row["mother_age"] >= "30" and row["sex"] == "total" and row["children_born"]]
    if older and all(row["children_born"] < _LEAST_PARITY * (row["women"] or 0) for row in older):
        problem = "its women over 30 have under half a child each, so these are not the children ever born"
        raise InputError(file.name, problem, "If they are one year's births and deaths, give --format table.")
    columns = {"mother_age": header.age} | {
        measure.role + ("" if measure.sex == "total" else f" ({measure.sex})"): at
        for measure, at in header.measures.items()
    }
    understood = [
        "Children ever born and dead, for survey.indirect" + (": one row a woman" if table.is_of_women else ""),
        "Columns: " + ", ".join(f"{role} = {header.labels[at]}" for role, at in columns.items()),
        *(f"Subgroups: {header.labels[at]}" for at in table.splits),
    ]
    kept = len(table.rows) - table.skipped.total()
    return Reading(file.stem, {"parities": from_rows("parities", rows)}, understood, kept, table.skipped)


def _row(file: InputFile, cell: Cell, sums: Sums, is_of_women: bool) -> dict[str, Any]:
    period, group = parse_period(cell.period), AGE_GROUPS[cell.first_age]
    assert period
    if not is_of_women and not any(len(ages) == 5 for ages in sums.ages) and sum(map(len, sums.ages)) != 5:
        raise InputError(file.name, f"{cell.place} lacks some of the ages {group}", "Add their rows.")
    counts = {
        "women": sums.women,
        "children_born": sums.born,
        "children_dead": sums.dead,
        "sample_dead": sums.sample_dead,
    }
    return {
        **{"place": cell.place, "survey": f"{canonical(cell.place)} {period.label[:4]}", "subgroup": cell.subgroup},
        **{"sex": cell.sex, "mother_age": group},
        "enumerated_on": date.fromordinal((period.start.toordinal() + period.end.toordinal()) // 2),
        **{name: None if math.isnan(count) else count for name, count in counts.items()},
    }


class _Table:
    def __init__(self, file: InputFile, header: Header, options: Options) -> None:
        self.file, self.header, self.options = file, header, options
        self.skipped: Counter[str] = Counter()
        numbered = islice(enumerate(tabular.iter_rows(file, options), 1), header.row + 1, None)
        self.rows = [(number, row + [""] * (len(header.labels) - len(row))) for number, row in numbered if any(row)]
        self.aged = [(number, row, ages) for number, row in self.rows if (ages := ages_of(row[header.age]))]
        cells = (row[at] for _, row, _ in self.aged for at in header.measures.values())
        self.numbers = Numbers(file, options, cells)
        self.is_of_women = Measure("women") not in header.measures
        if self.is_of_women and (len(self.aged) < _FEWEST_WOMEN or any(each.is_mean for each in header.measures)):
            remedy = "Add all the women of each age, childless ones too, or name them with --column women=HEADER."
            raise InputError(file.name, "it has children ever born and dead, but no column of women", remedy)
        starts = {ages for _, _, ages in self.aged}
        self.is_repeated = len(self.aged) > len(starts)
        self.names_first_ages = not self.is_of_women and all(len(ages) == 1 and ages.start % 5 == 0 for ages in starts)
        others = [] if self.is_of_women else [at for at in header.keys.get("other", []) if self._is_label(at)]
        self.splits = [*header.keys.get("subgroup", []), *others]

    def _is_label(self, at: int) -> bool:
        """Whether a column's words tell apart rows of one age."""
        cells = {row[at] for _, row, _ in self.aged} - {""}
        is_worded = not any(is_number(cell) or missing_flag(cell) for cell in cells)
        return is_worded and len(cells) > 1 and self.is_repeated

    def summed(self) -> dict[Cell, Sums]:
        self.skipped["no age of mother, as in a total"] = len(self.rows) - len(self.aged)
        sums: dict[Cell, Sums] = defaultdict(Sums)
        for number, row, ages, place, period, subgroup in self._keyed():
            if ages.stop <= 15 or ages.start >= 50:
                self.skipped["an age outside 15 to 49"] += 1
                continue
            if ages.start // 5 != (ages.stop - 1) // 5:
                problem = f"{row[self.header.age]!r} is not within one of the groups 15-19 to 45-49"
                raise InputError(self.file.name, problem, "Give five-year groups or single years.", row=number)
            for sex, women, born, dead in self._counts(number, row):
                cell = sums[Cell(place, period, subgroup, sex, ages.start // 5 * 5)]
                if self._is_new(cell, ages, number):
                    weight = self._weight(number, row)
                    cell.women, cell.born = cell.women + weight * women, cell.born + weight * born
                    cell.dead, cell.sample_dead = cell.dead + weight * dead, cell.sample_dead + dead
        self.skipped = +self.skipped
        for key in [key for key in sums if key.sex == "male" and key._replace(sex="total") not in sums]:
            if girls := sums.get(key._replace(sex="female")):
                boys = sums[key]
                both = (boys.born + girls.born, boys.dead + girls.dead, boys.sample_dead + girls.sample_dead)
                sums[key._replace(sex="total")] = Sums(boys.women, *both, boys.ages)
        return sums

    def _is_new(self, cell: Sums, ages: range, number: int) -> bool:
        """False for a single year that stands under its group's own row. A group after its years takes their place."""
        if self.is_of_women:
            return True
        if ages in cell.ages:
            remedy = "Name the column that tells the rows apart with --column subgroup=HEADER, or place or year."
            raise InputError(self.file.name, f"the age {ages.start} is there twice", remedy, row=number)
        if len(ages) == 5:
            cell.women = cell.born = cell.dead = cell.sample_dead = 0
        is_new = not any(len(other) == 5 for other in cell.ages)
        cell.ages.append(ages)
        return is_new

    def _keyed(self) -> Iterator[tuple[int, list[str], range, str, str, str]]:
        """A place or a group that is written once holds for the rows under it, as does a heading among the ages."""
        keys, latest, heading = self.header.keys, [""] * len(self.header.labels), ""
        places, periods = keys.get("place", []), keys.get("period", [])
        place, period = "" if places else self._place(), "" if periods else self._period()
        spellings: dict[str, str] = {}
        for number, row in self.rows:
            latest = [cell or above for cell, above in zip(row, latest, strict=False)]
            if not (ages := ages_of(row[self.header.age])):
                if self.is_repeated and not any(row[at] for at in self.header.measures.values()):
                    heading = row[self.header.age]
                continue
            if periods and not parse_period(period := re.sub(r"^(\d{4}-\d\d)-\d\d$", r"\1", latest[periods[0]])):
                raise InputError(self.file.name, f"{period!r} is not a year or a month", "Correct it.", row=number)
            if places:
                place = next((latest[at] for at in reversed(places) if not is_total(latest[at])), "") or self._place()
                place = spellings.setdefault(plain(place), place)
            groups = [f"{self.header.labels[at]}: {latest[at]}" for at in self.splits if not is_total(latest[at])]
            groups += [heading] if heading and not is_total(heading) else []
            ages = range(ages.start, ages.start + 5) if self.names_first_ages else ages
            yield number, row, ages, place, period, ", ".join(groups) or "all"

    def _counts(self, number: int, row: list[str]) -> Iterator[tuple[str, float, float, float]]:
        """For each sex of child: the women, and the children born and dead. NaN is not known."""
        values = {
            measure: self._number(number, row[at], is_count=not measure.is_mean)
            for measure, at in self.header.measures.items()
        }
        women = values.pop(Measure("women"), 1)
        of_row = next((SEXES.get(plain(row[at])) for at in self.header.keys.get("sex", [])), None)
        if self.is_of_women and of_row == "male":
            self.skipped["a man"] += 1
            return
        for sex in dict.fromkeys(measure.sex for measure in values):
            # A count outranks a mean, which is rounded.
            given = {
                m.role: values[m] * (women if m.is_mean else 1)
                for m in sorted(values, key=lambda m: not m.is_mean)
                if m.sex == sex
            }
            if len(given) < 2:
                continue
            born, dead, living = (given.get(role, math.nan) for role in CHILDREN)
            born = dead + living if math.isnan(born) else born
            dead = born - living if math.isnan(dead) else dead
            if self.is_of_women and born == 0:
                dead = 0
            if self.is_of_women and not 0 <= dead <= born <= MOST_CHILDREN:
                self.skipped["children born or dead not stated"] += sex == next(iter(values)).sex
            elif dead < 0 or dead > born or born > MOST_CHILDREN * women:
                problem = f"{women:,.0f} women cannot have had {born:,.0f} children of whom {dead:,.0f} died"
                raise InputError(self.file.name, problem, "Check which column is which, and the units.", row=number)
            else:
                yield (of_row if of_row in ("male", "female") and not self.is_of_women else sex), women, born, dead

    def _number(self, number: int, cell: str, *, is_count: bool) -> float:
        value = self.numbers.read(cell, number, "count" if is_count else "any").value
        return math.nan if value is None else value

    def _weight(self, number: int, row: list[str]) -> float:
        if not self.is_of_women or "weight" not in self.header.keys:
            return 1
        weight = self._number(number, row[self.header.keys["weight"][0]], is_count=False)
        if not weight >= 0:
            raise InputError(self.file.name, "the weight is missing or negative", "Correct it.", row=number)
        return weight

    def _place(self) -> str:
        if self.options.place:
            return self.options.place
        for text in (self.header.title, self.file.stem):
            words = plain(text).split()
            for size in (4, 3, 2, 1):
                runs = (" ".join(words[at : at + size]) for at in range(len(words) - size + 1))
                found = {place.name for run in runs if len(run) > 3 and (place := by_name(run)) and place.iso_code}
                if len(found) == 1:
                    self.file.note(f"Place: {min(found)}, from {text!r}. If that is wrong, give --place.")
                    return min(found)
        raise InputError(self.file.name, "it does not say where the women live", "Give the place with --place NAME.")

    def _period(self) -> str:
        if self.options.year and parse_period(self.options.year):
            return self.options.year
        for text in () if self.options.year else (self.header.title, self.file.stem):
            if len(years := set(re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", text))) == 1:
                self.file.note(f"Year: {min(years)}, from {text!r}. If that is wrong, give --year.")
                return min(years)
        remedy = "Give its year or its month: --year 1976, or --year 1976-08."
        raise InputError(self.file.name, "it does not say when the census was", remedy)
