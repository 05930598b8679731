"""Brazil's death records (SIM) and birth records (SINASC) from DATASUS, as .dbc, .dbf, CSV or Parquet."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping

from firstyear.loaders.files import InputFile
from firstyear.loaders.options import Options
from firstyear.loaders.publishers._record_codes import codes
from firstyear.loaders.reading import Reading
from firstyear.loaders.records.layout import INSTANT, STILLBIRTH, Age, Layout, Place, whole_number
from firstyear.loaders.records.record_table import RecordTable, find_table
from firstyear.loaders.records.traits import CAUSE, Trait, with_kept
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
_ROUGH_AGES_BEFORE_1996 = _ROUGH_AGES | {200: _ROUGH_AGES[299], 300: _ROUGH_AGES[399]}
# By role, a column's name since 1996 and its names before.
_COLUMNS = {
    "place": ("CODMUNRES", "MUNIRES", "MUNI_MAE"),
    "sex": ("SEXO",),
    "born": ("DTNASC", "DATANASC", "DATA_NASC"),
    "died": ("DTOBITO", "DATAOBITO"),
    "age": ("IDADE",),
    "status": ("TIPOBITO",),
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


def _columns(table: RecordTable) -> dict[str, tuple[int, ...]]:
    return {role: found for role, names in _COLUMNS.items() if (found := table.find(*names))}


def _fits(table: RecordTable) -> bool:
    has = _columns(table).keys()
    if table.find("DTOBITO") and has & {"age", "status"}:
        return True
    return has >= {"born", "place"} or has >= {"died", "age", "place"} or has >= {"died", "age", "status"}


def _kind(table: RecordTable, options: Options) -> str:
    """Any column that only SIM has makes it a file of deaths."""
    file = table.file
    if options.records == "stillbirths" or file.stem.upper().startswith("DOFET"):
        return "stillbirths"
    is_sim = table.find(*_COLUMNS["died"], "IDADE", "TIPOBITO", "CAUSABAS") or re.match(r"(?i)DO[A-Z]+\d", file.stem)
    if not is_sim and options.records != "deaths":
        return "births"
    if not table.find(*_COLUMNS["died"], "IDADE"):
        problem = "it is a file of deaths, but has neither DTOBITO nor IDADE"
        raise InputError(file.name, problem, "Export it again with those columns.")
    return "deaths"


def _describe(file: InputFile, options: Options) -> Layout | None:
    if (table := find_table(file, options, _fits)) is None:
        return None
    if options.geography not in (None, "state", "municipality"):
        raise FirstyearError(f"--geography takes state or municipality, not {options.geography!r}.")
    if selection := _SELECTIONS.get(re.sub(r"\d+$", "", file.stem.upper())):
        raise InputError(file.name, f"it holds only {selection}", "Load DOINF, or a state's DO file, instead.")
    columns, kind = _columns(table), _kind(table, options)
    if options.place:
        columns.pop("place", None)
    elif "place" not in columns:
        raise InputError(file.name, "it has no CODMUNRES, the place of residence", "Name its place with --place.")
    is_old = not table.find("DTNASC", "DTOBITO") and not table.find("CODMUNRES")

    def place(text: str) -> Place | None:
        return Place(options.place) if options.place else _place(text, options.geography == "municipality")

    return Layout(
        table,
        source=NAME,
        columns=columns,
        kind=kind,
        place=place,
        age=lambda text: _age(text, _ROUGH_AGES_BEFORE_1996 if is_old else _ROUGH_AGES),
        status=lambda text: STILLBIRTH if whole_number(text) == 1 or text.lower() == "fetal" else None,
        traits=() if kind == "stillbirths" else with_kept(table, options, _traits(table, kind, is_old=is_old)),
        stillbirth_definition=None if is_old else "20 weeks or 500 g",
        date_order="ymd" if is_old else "dmy",
        date=_with_century if is_old else str,
        whole_areas=None if options.place else _whole_states,
        notes=[f"The whole file is under {options.place}."] if options.place else [],
    )


def _traits(table: RecordTable, kind: str, *, is_old: bool) -> Iterator[Trait]:
    if kind == "deaths":
        yield from (Trait(CAUSE, at) for at in table.find("CAUSABAS"))
    yield from (Trait("birthweight", at, scale=1) for at in table.find("PESO", "PESONASC"))
    weeks, bands = table.find("SEMAGESTAC"), table.find("GESTACAO")
    labels = codes("datasus gestation before 1996" if is_old else "datasus gestation")
    if weeks:  # Asked since 2011, though the older forms stayed in use for a while.
        yield Trait("gestation", weeks[0], scale=1, codes=labels, fallback=bands[0] if bands else None)
    elif bands:
        yield Trait("gestation", bands[0], codes=labels)
    yield from (Trait("mother_age", at, scale=1) for at in table.find("IDADEMAE", "IDADE_MAE"))
    for dimension, names in (
        ("plurality", ("GRAVIDEZ", "TIPOGRAV", "TIPO_GRAV")),
        ("education", ("ESCMAE",)),
        ("race", () if is_old else ("RACACOR",)),
    ):
        yield from (Trait(dimension, at, codes=codes(f"datasus {dimension}")) for at in table.find(*names))


def _with_century(text: str) -> str:
    """Before 1996, a date is 930227, or stops at its month or year."""
    digits = text.removesuffix(".0")
    if not re.fullmatch(r"(\d\d){1,3}", digits) or re.fullmatch(r"19\d\d|0+|9+", digits):
        return text
    return "-".join(filter(None, (f"19{digits[:2]}", digits[2:4], digits[4:])))


def _place(text: str, by_municipality: bool) -> Place | None:
    code = str(whole_number(text) or "")
    if len(code) not in (6, 7) or int(code[:2]) not in _STATES:  # Until 2005 the code had a check digit.
        return None
    state = f"BR-{_STATES[int(code[:2])][0]}"
    town = None if state == "BR-DF" else code[:6]  # The Federal District is one municipality.
    if by_municipality:
        return Place(code[:6], region=state, kind="subnational", area=state, town=town)
    return Place(state, iso_code=state, kind="subnational", area=state, town=town)


def _age(text: str, rough: Mapping[int, Age]) -> Age | None:
    code = whole_number(text)
    if code is None and text.upper() not in ("", "NA", "NAN", "NULL"):
        raise ValueError("IDADE should be SIM's code of three digits, as in 203 for three days.")
    if not code or code >= 600:
        return None
    unit, number = divmod(code, 100)
    return rough.get(code) or (Age.of(100 + number, "years") if unit == 5 else Age.of(number, _AGE_UNITS[unit]))


def _whole_states(records: Mapping[str, int]) -> set[str]:
    """The states with at least a quarter of the records that their size suggests, beside the file's main state."""
    main = max(records, key=records.__getitem__)
    per_size = records[main] / _SIZES[main]
    return {
        state
        for state, count in records.items()
        if count >= records[main] / 2 or (count >= per_size * _SIZES[state] / 4 and count > min(2, records[main] / 10))
    }
