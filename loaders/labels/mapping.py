"""The mapping file: a TOML file of options, and of what a table's columns and labels mean."""

from __future__ import annotations

import dataclasses
import difflib
import tomllib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from firstyear.loaders.files import InputFile, text
from firstyear.loaders.files.inputs import readable
from firstyear.loaders.options import Options
from firstyear.warehouse.errors import InputError

OPTIONS = {
    option.name: option.default
    for option in dataclasses.fields(Options)
    # A mapping says how a file is read, not how it is stored.
    if option.name not in ("mapping", "add", "replace", "save_mapping")
}


@dataclass(frozen=True)
class Mapping:
    """The keys that only a mapping file has. Its `[columns]` and `ignore` become `Options.column`."""

    rates_per: float | None = None  # The base of the rates, where it is not 1,000.
    age_unit: str | None = None  # The unit of ages that are bare numbers.
    last_row: int | None = None
    footnote_digits: bool = False  # Whether digits after a year's four are footnote marks.
    ignore_others: bool = False  # Whether only the columns that are named are read.
    sum_causes: bool = False  # Whether the causes are complete and disjoint, so that they add up to all deaths.
    values: dict[str, dict[str, str]] = field(default_factory=dict)  # By role: the file's label, and what it means.


_TYPES: dict[str, tuple[tuple[type, ...], str]] = {
    "rates_per": ((int, float), "a number above 0"),
    "age_unit": ((str,), "days, weeks, months or years"),
    "last_row": ((int,), "a row's number"),
    "footnote_digits": ((bool,), "true or false"),
    "ignore_others": ((bool,), "true or false"),
    "sum_causes": ((bool,), "true or false"),
    "values": ((dict,), "tables such as [values.sex]"),
    "columns": ((dict,), "a table, [columns]"),
}


def with_mapping(options: Options) -> Options:
    """`options`, filled in from its mapping file. What was given directly wins."""
    if options.mapping is None:
        return options
    name, entries = _entries(options.mapping)
    columns = [
        f"{role}={header}"
        for role, headers in (*entries.get("columns", {}).items(), ("ignore", entries.get("ignore", [])))
        for header in _texts(name, role, headers)
    ]
    changes: dict[str, Any] = {}
    for key, default in OPTIONS.items():
        given, stored = getattr(options, key), _texts(name, key, entries.get(key, []))
        if isinstance(default, tuple):
            changes[key] = tuple(dict.fromkeys([*stored, *(columns if key == "column" else ()), *given]))
        elif len(stored) > 1:
            raise InputError(name, f"{key} takes one value", "Write it as text in quotation marks.")
        elif stored and given is None:
            changes[key] = stored[0]
    return dataclasses.replace(options, **changes)


def read_mapping(options: Options) -> Mapping:
    if options.mapping is None:
        return Mapping()
    name, entries = _entries(options.mapping)
    values = {}
    for role, labels in entries.pop("values", {}).items():
        if not isinstance(labels, dict):
            raise InputError(name, f"values.{role} is not a table", 'Write [values.sex], then lines like 1 = "male".')
        values[role] = {label: " ".join(_texts(name, label, meaning)) for label, meaning in labels.items()}
    own = {key.name for key in dataclasses.fields(Mapping)}
    return Mapping(**{key: value for key, value in entries.items() if key in own}, values=values)


def _entries(path: str) -> tuple[str, dict[str, Any]]:
    name = readable(Path(path).name)
    try:
        document = tomllib.loads(text.decode(InputFile(Path(path), name), Options()))
    except OSError as error:
        raise InputError(str(path), f"the mapping file cannot be read ({error.strerror})", "Check the path.") from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(name, f"it is not valid TOML: {error}", "Put text in quotation marks.") from None
    entries = {key.replace("-", "_"): value for key, value in document.items()}
    known = [*OPTIONS, *_TYPES, "ignore"]
    for key, value in entries.items():
        if key not in known:
            close = difflib.get_close_matches(key, known, 1)
            remedy = f"Did you mean {close[0]}?" if close else f"The keys are: {', '.join(sorted(known))}."
            raise InputError(name, f"a mapping file has no key {key!r}", remedy)
        if key in _TYPES and (type(value) not in _TYPES[key][0] or (type(value) in (int, float) and not value > 0)):
            raise InputError(name, f"{key} cannot be {value!r}", f"It takes {_TYPES[key][1]}.")
    return name, entries


def _texts(name: str, key: str, value: Any) -> list[str]:
    items = value if isinstance(value, list) else [value]
    if any(type(item) not in (str, int, float) for item in items):
        raise InputError(name, f"{key} cannot be {value!r}", "Write it as text in quotation marks.")
    return [str(item) for item in items]
