"""The place, sex, age and cause of each figure."""

from __future__ import annotations

import re
from collections import Counter

import numpy as np

from firstyear.loaders.labels.ages import DAYS, INFANT, Band, read_ages
from firstyear.loaders.labels.categories import SEXES, is_total
from firstyear.loaders.labels.spelling import plain
from firstyear.loaders.tables.column_roles import Layout
from firstyear.loaders.tables.facts import Facts
from firstyear.loaders.tables.rows import Rows
from firstyear.loaders.tables.table_reading import Job, listed
from firstyear.warehouse.schema import FIRST_BIRTHDAY

# Codes mean something only as a set: M is male beside F, and mujer beside H.
_SEX_CODES = (
    {"m": "male", "f": "female", "t": "total", "b": "total", "mf": "total", "u": "unknown", "i": "unknown"},
    {"h": "male", "m": "female", "t": "total"},
    {"h": "male", "f": "female", "t": "total", "e": "total"},
    {"m": "male", "w": "female", "t": "total", "i": "total"},
    {"1": "male", "2": "female", "9": "unknown"},
)
_BEFORE_BIRTH = re.compile(r"still ?b|perinatal|(late )?fo?etal")
CHILD_RATES = {(0.0, 5 * DAYS["years"]): "u5mr", (FIRST_BIRTHDAY, 5 * DAYS["years"]): "cmr"}


def tell_places_apart(job: Job, rows: Rows) -> None:
    """Two places of one name take their codes or their regions into it."""
    for role in ("code", "region"):
        if role in rows.labels and "place" in rows.labels:
            pairs = rows.labels["place"].pair(rows.labels[role])
            uses = Counter(name for name, other in pairs.values if name and other and not is_total(name))
            if shared := {name for name, count in uses.items() if count > 1}:
                job.say(f"Places of one name were told apart by their {role}: {listed(sorted(shared), 5)}.")
                names = {pair: pair[0] for pair in pairs.values}
                names |= {pair: f"{pair[0]} ({pair[1]})" for pair in pairs.values if pair[0] in shared and pair[1]}
                rows.labels["place"] = pairs.map(names.__getitem__)


def drop_totals(facts: Facts) -> None:
    """A total over places or years is neither a place nor a period. It often leaves its other keys blank."""

    def total(role: str) -> np.ndarray:
        return facts[role].where(lambda label: label and is_total(label))

    def blank(role: str) -> np.ndarray:
        return facts[role].where(lambda label: label == "")

    facts.drop(total("place") | (total("region") & ~facts["place"].where(bool)), "totals over places")
    facts.drop(total("period"), "totals over years")
    others = np.any([total(role) for role in ("source", "code", "sex", "age", "subgroup", "cause", "month")], axis=0)
    facts.drop(others & (blank("period") | blank("place")), "totals with no year or place")


def read_places(job: Job, facts: Facts) -> None:
    if facts["place"].values == [None] and not job.options.place:
        job.say("No column gives the place, so it is 'unspecified'. Name it with --place.")
    elif facts["place"].values != [None] and job.options.place:
        job.say("--place was not used, since the table names its places.")

    def place(label: str | None, row: int) -> str:
        if label == "":
            raise job.error("the place is blank", "Fill it in, or delete the row.", row)
        return " ".join((label or job.options.place or "unspecified").split())

    facts.columns["place"] = facts.read(facts["place"], place)
    facts.columns["subgroup"] = facts["subgroup"].map(lambda label: label or "all")
    facts.columns["source"] = facts["source"].map(lambda label: label or _default_source(job))


def _default_source(job: Job) -> str:
    """The files of a folder that Spark wrote are one table, unless subfolders like year=2015 stand for a column."""
    file = job.file
    return file.extract if file.stem.startswith("part-") and "=" not in file.name else file.stem


def read_sexes(job: Job, facts: Facts) -> None:
    facts.drop(facts["sex"].where(lambda label: label == "") & facts.blank, "no figures")
    codes = {plain(label) for label in facts["sex"].values if label} - SEXES.keys()
    meanings = max(_SEX_CODES, key=lambda known: len(codes & known.keys()))
    if codes - {"m", "f", "t"} and codes <= meanings.keys():
        job.say(f"Sex codes: {', '.join(f'{code.upper()} is {meanings[code]}' for code in sorted(codes))}.")

    def sex(label: str | None, row: int) -> str:
        found = "total" if label is None else SEXES.get(plain(label)) or meanings.get(plain(label))
        if found is None or (plain(label or "") == "b" and not {"m", "f"} <= codes):
            remedy = "Write male, female, total or unknown, or translate it under [values.sex] in a mapping file."
            raise job.error(f"{label!r} is not a sex" if label else "the sex is blank", remedy, row)
        return found

    facts.columns["sex"] = facts.read(facts["sex"], sex)
    unwanted = facts.blank | (facts.measure == "rate")
    facts.drop(facts["sex"].where(lambda sex: sex == "unknown") & unwanted, "unknown sex")


def read_causes(facts: Facts) -> None:
    facts.columns["cause"] = facts["cause"].map(lambda label: "all" if not label or is_total(label) else label)
    if facts.measure == "rate":
        facts.drop(facts["cause"].where(lambda cause: cause != "all"), "rates by cause")


def _has_population_by_age(layout: Layout, facts: Facts) -> bool:
    """Whether a population differs between ages, and so is not the infants' repeated on every row."""
    columns = facts.sheet.columns
    others = [at for at in layout.key_columns if at != layout.keys.get("age")]
    for at, heading in layout.figures.items():
        if heading.measure == "population" and "age" in layout.keys:
            cells = set(zip(*(columns[each].codes[facts.positions].tolist() for each in (at, *others)), strict=True))
            return len({cell[1:] for cell in cells}) < len(cells)
    return False


def read_bands(job: Job, layout: Layout, facts: Facts) -> None:
    """Leaves `age` as Bands, of infants alone but for the rates that a header names as under-five or child."""
    if facts.measure == "births":
        return
    facts.drop(
        facts["age"].where(lambda label: _BEFORE_BIRTH.match(plain(label or ""))), "stillbirths and perinatal deaths"
    )
    blank_age = facts["age"].where(lambda label: label == "")
    facts.drop(blank_age & facts.blank, "no figures")
    if facts.measure == "deaths" and "" in facts["age"].values:
        row = facts["age"].first(facts.rows)[""]
        raise job.error("the age is blank", "Write the band, or 'total' or 'unknown'.", row)
    unit = job.mapping.age_unit or layout.age_unit
    if unit not in (None, *DAYS):
        raise job.error(f"{unit!r} is not a unit of age", "Set age_unit to days, weeks, months or years.")
    first = {label: row for label, row in facts["age"].first(facts.rows).items() if label}
    if unit is None and len(first) > 1 and all(map(str.isdigit, first)) and _has_population_by_age(layout, facts):
        unit = "years"
        job.say("The ages were read as years, since each has a population.")
    # With no age of its own, a rate is the infant rate, but a count beside counts of children may be of any age.
    unsaid = [] if facts.measure == "rate" else ["total"]
    ages = read_ages(job.file.name, [*first, *unsaid], unit=unit, rows=first)
    for note in ages.notes:
        job.say(note)
    whole = INFANT if not unsaid or ages.bands["total"].is_infant else ages.bands["total"]
    facts.columns["age"] = facts["age"].map(lambda label: ages.bands[label] if label else whole)

    def is_wanted(band: Band, in_header: bool) -> bool:
        return band.is_infant or (facts.measure == "rate" and in_header and band[1:] in CHILD_RATES)

    pairs = facts["age"].pair(facts["heading"].map(lambda heading: heading.age is not None))
    if older := list(dict.fromkeys(band.label for band, in_header in pairs.values if not is_wanted(band, in_header))):
        job.say(f"Figures that reach past the first birthday were skipped: {listed(older, 6)}.")
    facts.drop(~pairs.where(lambda pair: is_wanted(*pair)), "ages past the first birthday")
    unwanted = facts.blank | (facts.measure != "deaths")
    facts.drop(facts["age"].where(lambda band: band.start is None) & unwanted, "unknown age")
