"""Brazil's death records (SIM) and birth records (SINASC) from DATASUS, as .dbc, .dbf, CSV or Parquet."""

from __future__ import annotations

import re
from collections.abc import Mapping

from firstyear.loaders.files import InputFile
from firstyear.loaders.options import Options
from firstyear.loaders.reading import Reading
from firstyear.loaders.records.layout import INSTANT, STILLBIRTH, Age, Layout, Place, whole_number
from firstyear.loaders.records.record_table import RecordTable, find_table
from firstyear.warehouse.errors import FirstyearError, InputError
from firstyear.warehouse.schema import FIRST_BIRTHDAY

NAME = "datasus"

# By IBGE code: each state, and roughly its thousands of births a year, which serve only to tell strays from a state.
_STATES = {
    11: ("RO", 27), 12: ("AC", 16), 13: ("AM", 78), 14: ("RR", 12), 15: ("PA", 140), 16: ("AP", 15), 17: ("TO", 25),
    21: ("MA", 115), 22: ("PI", 48), 23: ("CE", 128), 24: ("RN", 47), 25: ("PB", 58), 26: ("PE", 138),
    27: ("AL", 52), 28: ("SE", 34), 29: ("BA", 205), 31: ("MG", 260), 32: ("ES", 55), 33: ("RJ", 220),
    35: ("SP", 610), 41: ("PR", 155), 42: ("SC", 95), 43: ("RS", 140), 50: ("MS", 43), 51: ("MT", 55),
    52: ("GO", 95), 53: ("DF", 44),
}  # fmt: skip
_SIZES = {f"BR-{letters}": births for letters, births in _STATES.values()}

_AGE_UNITS = ("minutes", "hours", "days", "months", "years")
# The codes that give a unit but no number.
_ROUGH_AGES = {
    99: Age(0, 0),
    199: Age(0, 0),
    299: Age(0, 30),
    399: Age(28, FIRST_BIRTHDAY - INSTANT),
}
_SELECTIONS = {"DOEXT": "deaths from external causes", "DOMAT": "maternal deaths", "DOREXT": "residents abroad"}


def recognises(file: InputFile) -> bool:
    return find_table(file, Options(), _fits) is not None


def read(file: InputFile, options: Options) -> list[Reading]:
    from firstyear.loaders.records.reduction import read_records

    if (layout := _describe(file, options)) is None:
        remedy = "A SIM file has DTOBITO and IDADE, a SINASC file DTNASC, and both CODMUNRES."
        raise InputError(file.name, "it lacks the columns of DATASUS's records", remedy)
    return read_records(layout, options, _describe)


def _fits(table: RecordTable) -> bool:
    has = {name for name in ("CODMUNRES", "DTNASC", "DTOBITO", "IDADE") if table.find(name)}
    return has >= {"DTOBITO", "IDADE"} or has >= {"DTNASC", "CODMUNRES"}


def _describe(file: InputFile, options: Options) -> Layout | None:
    if (table := find_table(file, options, _fits)) is None:
        return None
    if options.geography not in (None, "state", "municipality"):
        raise FirstyearError(f"--geography takes state or municipality, not {options.geography!r}.")
    if selection := _SELECTIONS.get(re.sub(r"\d+$", "", file.stem.upper())):
        raise InputError(file.name, f"it holds only {selection}", "Load DOINF, or a state's DO file, instead.")
    if not options.place and not table.find("CODMUNRES"):
        raise InputError(file.name, "it has no CODMUNRES, the place of residence", "Name its place with --place.")
    kind = "deaths" if table.find("DTOBITO") else "births"
    names = {"sex": "SEXO", "born": "DTNASC"} | ({} if options.place else {"place": "CODMUNRES"})
    if kind == "deaths":
        names |= {"died": "DTOBITO", "age": "IDADE", "status": "TIPOBITO"}

    def place(text: str) -> Place | None:
        return Place(options.place) if options.place else _place(text, options.geography == "municipality")

    return Layout(
        table,
        source=NAME,
        columns={role: found for role, name in names.items() if (found := table.find(name))},
        kind=kind,
        place=place,
        age=_age,
        status=lambda text: STILLBIRTH if whole_number(text) == 1 or text.lower() == "fetal" else None,
        date_order="dmy",
        whole_areas=None if options.place else _whole_states,
        notes=[f"The whole file is under {options.place}."] if options.place else [],
    )


def _place(text: str, by_municipality: bool) -> Place | None:
    code = str(whole_number(text) or "")
    if len(code) not in (6, 7) or int(code[:2]) not in _STATES:  # Until 2005 the code had a check digit.
        return None
    state = f"BR-{_STATES[int(code[:2])][0]}"
    town = None if state == "BR-DF" else code[:6]  # The Federal District is one municipality.
    if by_municipality:
        return Place(code[:6], region=state, kind="subnational", area=state, town=town)
    return Place(state, iso_code=state, kind="subnational", area=state, town=town)


def _age(text: str) -> Age | None:
    code = whole_number(text)
    if code is None and text.upper() not in ("", "NA", "NAN", "NULL"):
        raise ValueError("IDADE should be SIM's code of three digits, as in 203 for three days.")
    if not code or code >= 600:
        return None
    unit, number = divmod(code, 100)
    return _ROUGH_AGES.get(code) or (Age.of(100 + number, "years") if unit == 5 else Age.of(number, _AGE_UNITS[unit]))


def _whole_states(records: Mapping[str, int]) -> set[str]:
    """The states with at least a quarter of the records that their size suggests, beside the file's main state."""
    main = max(records, key=records.__getitem__)
    per_size = records[main] / _SIZES[main]
    return {
        state
        for state, count in records.items()
        if count >= records[main] / 2 or (count >= per_size * _SIZES[state] / 4 and count > min(2, records[main] / 10))
    }
