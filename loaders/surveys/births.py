"""Each column of a birth history from whichever variables the survey has for it. NaN is not known."""

from __future__ import annotations

import numpy as np

from firstyear.loaders.labels.dates import ORDERS, Day, is_blank, read_dates
from firstyear.loaders.labels.numbers import is_number
from firstyear.loaders.surveys.variables import Variables, as_text
from firstyear.warehouse.errors import InputError
from firstyear.warehouse.schema import DAYS_IN_MONTH

DAYS, MONTHS, YEARS = 1, 2, 3
_DATES = ("interview_date", "birth_date", "death_date")
_HIGHEST_REPORTED_AGE = 90  # Higher numbers are codes for not known.


def whole_numbers(survey: Variables, role: str) -> np.ndarray:
    values = survey.numbers(role)
    wrong = (values < 0) | (values % 1 > 0) | (values > 1e6)
    survey.refuse(wrong, role, f"which cannot be a birth's {role}", "Give a whole number from 0 up, or empty it.")
    return values


def dates(survey: Variables, role: str, unit: str) -> np.ndarray:
    """Dates to the month (`M`) or to the day (`D`). One that is not known so closely is missing."""
    order = (survey.options.date_order or "").strip().lower() or None
    if order not in (None, *ORDERS):
        raise InputError(survey.file.name, f"there is no date order {order!r}", f"Use one of {', '.join(ORDERS)}.")
    found = {other: survey.distinct(name) for other in _DATES if (name := survey.name(other))}
    known, order = read_dates({as_text(v) for values, _ in found.values() for v in values}, order, survey.file.name)
    if order:
        survey.file.note(f"Dates were read in the order {order}.")
    values, indices = found[role]
    days = [known.get(text) if not is_blank(text) else Day(0) for text in map(as_text, values)]
    unread = np.array([*(day is None for day in days), False])[indices]
    survey.refuse(unread, role, "which is not a date", "Write it as in 2015-03-28.")
    exact = [day.first if day and (day.day if unit == "D" else day.month) else None for day in days]
    return np.array([*exact, None], f"datetime64[{unit}]")[indices]


def month_codes(survey: Variables, event: str) -> np.ndarray:
    """The month of the `interview` or the `birth`, in the file's calendar."""
    if survey.name(f"{event}_cmc"):
        return whole_numbers(survey, f"{event}_cmc")
    if survey.name(f"{event}_date"):
        months = dates(survey, f"{event}_date", "M")
        return (months - np.datetime64("1899-12")) / np.timedelta64(1, "M")
    if survey.name(f"{event}_year") and survey.name(f"{event}_month"):
        year, month = whole_numbers(survey, f"{event}_year"), whole_numbers(survey, f"{event}_month")
        survey.refuse(year < 1000, f"{event}_year", "which is not a year of four digits", "Write the year in full.")
        return np.where((month >= 1) & (month <= 12) & (year < 9000), (year - 1900) * 12 + month, np.nan)
    expected = " or ".join(survey.dialect.variables[f"{event}_cmc"])
    raise InputError(
        survey.file.name,
        f"the month of {event} is not there (looked for {expected})",
        f"Name its variable with --column {event}_cmc=NAME, or give {event}_date, or {event}_year and {event}_month.",
    )


def birth_date_complete(survey: Variables) -> np.ndarray:
    if survey.name("birth_date_flag"):
        flag = survey.numbers("birth_date_flag")  # 0 is with the day too, from DHS-7 on.
        return np.where(np.isnan(flag), np.nan, flag <= 1)
    if survey.name("birth_cmc") and survey.name("birth_year") and survey.name("birth_month"):
        return ((survey.numbers("birth_month") <= 12) & (survey.numbers("birth_year") < 9000)).astype(float)
    return np.full(len(survey), np.nan)


def reported_age(survey: Variables) -> tuple[np.ndarray, np.ndarray]:
    """The unit and the number of the age at death, as the mother gave it."""
    if survey.name("reported_age_code"):
        unit, number = np.divmod(whole_numbers(survey, "reported_age_code"), 100)
    elif survey.name("reported_age_unit"):
        unit, number = survey.numbers("reported_age_unit"), whole_numbers(survey, "reported_age")
    elif survey.name("death_date") and survey.name("birth_date"):
        days = (dates(survey, "death_date", "D") - dates(survey, "birth_date", "D")) / np.timedelta64(1, "D")
        survey.refuse(days < 0, "death_date", "which is before the birth", "Correct it, or empty it.")
        # A death with part of a date is still a death.
        values, indices = survey.distinct(survey.used["death_date"])
        died = np.array([*(not is_blank(as_text(value)) for value in values), False])[indices]
        return np.where(died, DAYS, np.nan), days
    elif survey.name("age_at_death_days"):
        days = whole_numbers(survey, "age_at_death_days")
        return np.where(np.isnan(days), np.nan, DAYS), days
    elif not survey.name("age_at_death_months") and survey.name("death_date"):
        remedy = "Name it with --column birth_date=NAME, or give age_at_death_months instead."
        raise InputError(survey.file.name, "a date of death gives no age without the day of birth", remedy)
    else:
        unit = number = np.full(len(survey), np.nan)
    known = np.isin(unit, (DAYS, MONTHS, YEARS))
    return np.where(known, unit, np.nan), np.where(known & (number <= _HIGHEST_REPORTED_AGE), number, np.nan)


def completed_months(unit: np.ndarray, number: np.ndarray, days_in_month: float) -> np.ndarray:
    """A reported age in months. The first months have `days_in_month`, and the first birthday is day 365."""
    later = np.maximum(3, (number + 0.75) // DAYS_IN_MONTH)
    of_days = np.where(number <= _HIGHEST_REPORTED_AGE, number // days_in_month, later)
    return np.select([unit == DAYS, unit == MONTHS], [of_days, number], number * 12)


def alive(survey: Variables) -> np.ndarray | None:
    """1 or 0 for each child, or None where the file does not say."""
    for role in ("alive", "dead"):
        if survey.name(role):
            answer = survey.numbers(role)
            remedy = f"Code it as 1 and 0, or say which is yes and which no under [values.{role}] in a mapping file."
            survey.refuse((answer < 0) | (answer > 1) | (answer % 1 > 0), role, "which is neither yes nor no", remedy)
            return answer if role == "alive" else 1 - answer
    return None


def sex(survey: Variables) -> np.ndarray:
    """1 for a boy and 2 for a girl."""
    code = survey.numbers("sex")
    remedy = "Code boys as 1 and girls as 2, or say which code is which under [values.sex] in a mapping file."
    survey.refuse(code < 1, "sex", "which could be either sex", remedy)
    return code


def mother_age_months(survey: Variables, birth: np.ndarray) -> np.ndarray:
    if survey.name("mother_birth_cmc"):
        age = birth - whole_numbers(survey, "mother_birth_cmc")
    else:
        age = np.floor(survey.numbers("mother_age") * 12)
    return np.where((age > 0) & (age < 70 * 12), age, np.nan)


def clusters(survey: Variables, like: Variables | None = None) -> np.ndarray | None:
    """The first of the cluster variables that is filled in throughout, and is not the same throughout.

    `like` has other rows of the same survey, whose numbers these rows are to share.
    """
    if like is not None:
        shared = [name for name in like.selection.roles.get("cluster", ()) if name in survey.table.column_names]
        if not shared or (numbered := clusters(like)) is None:
            return None
        name = like.used["cluster"] if like.used["cluster"] in shared else shared[0]
        (theirs, at), (values, indices) = like.distinct(name), survey.distinct(name)
        known = {
            theirs[place]: numbered[row]
            for place, row in zip(*np.unique(at, return_index=True), strict=True)
            if place >= 0
        }
        own = (value if isinstance(value, float) else -1 - place for place, value in enumerate(values))
        return np.array([*map(known.get, values, own), 0])[indices]
    found = {name: survey.distinct(name) for name in survey.selection.roles.get("cluster", ())}
    found = {name: pair for name, pair in found.items() if pair[0]}
    if not found:
        return None
    name = min(found, key=lambda name: (bool((found[name][1] < 0).any()), len(found[name][0]) == 1))
    survey.used["cluster"], (values, indices) = name, found[name]
    survey.refuse(indices < 0, "cluster", "but every birth needs its cluster", "Fill it in, or remove the row.")
    numeric = [isinstance(value, float) or is_number(value) for value in values]
    # Among a programme's cluster numbers, a word is a slip and not a cluster of its own.
    if all(numeric) or (survey.dialect.programme and any(numeric)):
        numbers = survey.numbers("cluster")
        if ((numbers % 1 == 0) & (np.abs(numbers) < 1e15)).all():
            return numbers.astype(np.int64)
    return np.argsort(np.argsort([str(value) for value in values]))[indices] + 1


def strata(survey: Variables) -> np.ndarray | None:
    """None where the variable is absent, or says only that the sample is national."""
    codes = survey.codes(name) if (name := survey.name("stratum")) else None
    return codes if codes is not None and codes.max() > 0 else None


def weights(survey: Variables) -> np.ndarray:
    """1 for every row of a file that has none."""
    if not survey.name("weight"):
        return np.ones(len(survey))
    weight = survey.numbers("weight")
    survey.refuse(weight < 0, "weight", "but a weight cannot be negative", "Correct it, or remove the row.")
    is_scaled = not (weight > survey.dialect.weight_scale / 100).any()
    return weight if is_scaled else weight / survey.dialect.weight_scale
