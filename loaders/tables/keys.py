"""The place, sex, age and cause of each figure."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from typing import Any

import numpy as np

from firstyear.loaders.labels.age_labels import parse_age
from firstyear.loaders.labels.ages import DAYS, INFANT, Band, read_ages
from firstyear.loaders.labels.categories import SEXES, TOTAL, is_total, totals_among
from firstyear.loaders.labels.headings import is_infancy
from firstyear.loaders.labels.key_headers import key_role
from firstyear.loaders.labels.spelling import plain
from firstyear.loaders.labels.vocabulary import QUALIFIERS
from firstyear.loaders.places import canonical
from firstyear.loaders.places.unnamed import UNSPECIFIED
from firstyear.loaders.tables.column import Column, groups_of
from firstyear.loaders.tables.cube import Area
from firstyear.loaders.tables.facts import Facts
from firstyear.loaders.tables.meaning.context import Context
from firstyear.loaders.tables.table_reading import Job, listed, naming
from firstyear.warehouse.errors import Choice, InputError
from firstyear.warehouse.schema import FIRST_BIRTHDAY

# Codes mean something only as a set: M is male beside F, and mujer beside H.
_SEX_CODES = (
    {
        "m": "male",
        "f": "female",
        "t": "total",
        "b": "total",
        "p": "total",
        "mf": "total",
        "u": "unknown",
        "i": "unknown",
    },
    {"h": "male", "m": "female", "t": "total"},
    {"h": "male", "f": "female", "t": "total", "e": "total"},
    {"m": "male", "w": "female", "t": "total", "i": "total"},
    {"1": "male", "2": "female", "9": "unknown"},
)
_BEFORE_BIRTH = Band("before birth", None, None)
_MOST_OF_A_TOWN = 0.45  # Of the rest of its region. A total over two levels of parts is half of their sum.
_WHOLE_AREA = QUALIFIERS["whole area"]
_NO_NAME = QUALIFIERS["linking"] | QUALIFIERS["filler"] | {"", "or"}
CHILD_RATES = {(0.0, 5 * DAYS["years"]): "u5mr", (FIRST_BIRTHDAY, 5 * DAYS["years"]): "cmr"}


def tell_places_apart(job: Job, measures: list[Facts]) -> None:
    """Two places of one name take their codes or their regions into it."""
    _tell_from_regions(job, measures)
    for role in ("code", "region"):
        pairs = [facts["place"].pair(facts[role]) for facts in measures]
        distinct = {pair for each in pairs for pair in each.values if isinstance(pair[0], str) and all(pair)}
        if shared := {name for name, count in Counter(name for name, _ in distinct).items() if count > 1}:
            job.say(f"Places of one name were told apart by their {role}: {listed(sorted(shared), 5)}.")
            names = {pair: f"{pair[0]} ({pair[1]})" for pair in distinct if pair[0] in shared}
            for facts, each in zip(measures, pairs, strict=True):
                facts.columns["place"] = each.map(lambda pair, names=names: names.get(pair, pair[0]))  # type: ignore[misc]


def _tell_from_regions(job: Job, measures: list[Facts]) -> None:
    """A row with the name of its own region is that region's total, unless it has far fewer events than the rest."""
    pairs = [facts["place"].pair(facts["region"]) for facts in measures]
    verdicts: dict[str, bool] = {}
    for facts, each in zip(measures, pairs, strict=True):
        if facts.measure in ("births", "deaths") and any(place == region for place, region in each.values if region):
            for name, is_small in _small_namesakes(each, facts.values).items():
                verdicts[name] = verdicts.get(name, True) and is_small
    if towns := {name for name, is_small in verdicts.items() if is_small}:
        job.assume(
            "A place with the name of its region, but too small to be it, is stored as in "
            f"'{min(towns)} ({min(towns)})'."
        )
        names = {(name, name): f"{name} ({name})" for name in towns}
        for facts, each in zip(measures, pairs, strict=True):
            facts.columns["place"] = each.map(lambda pair: names.get(pair, pair[0]))


def _small_namesakes(pairs: Column[tuple[Any, Any]], counts: np.ndarray) -> dict[str, bool]:
    """A total's mean cell is small too if it alone is split by age or cause, and its largest if the rest are noisy."""
    cells, largest = np.bincount(pairs.codes, ~np.isnan(counts)), np.zeros(len(pairs.values))
    np.fmax.at(largest, pairs.codes, counts)
    sizes = np.c_[np.bincount(pairs.codes, np.nan_to_num(counts)) / cells.clip(1), largest]
    rest: dict[str, Any] = defaultdict(float)
    for (place, region), size in zip(pairs.values, sizes, strict=True):
        if isinstance(place, str) and place != region and not is_total(place):
            rest[region] += size
    return {
        place: bool((size < _MOST_OF_A_TOWN * rest[place]).all())
        for (place, region), size, known in zip(pairs.values, sizes, cells, strict=True)
        if region and place == region and known
    }


def take_totals(facts: Facts) -> Facts | None:
    """Take out the totals over places. Those over years are dropped, like any that leaves its year blank."""

    def total(role: str) -> np.ndarray:
        return facts[role].where(lambda label: isinstance(label, str) and label and is_total(label))

    def blank(role: str) -> np.ndarray:
        return facts[role].where(lambda label: label == "")

    facts.drop(total("period"), "totals over years")
    over_places = total("place") | (total("region") & ~facts["place"].where(bool))
    is_sum = ~blank("period") & ~facts["place"].where(
        lambda label: isinstance(label, str) and plain(label) in ("average", "mean")
    )
    totals = facts.only(over_places & is_sum) if (over_places & is_sum).any() else None
    facts.drop(over_places, "totals over places")
    if blank("period").any() or blank("place").any():
        others = np.any([total(role) for role in ("source", "code", "sex", "age", "cause", "month")], axis=0)
        facts.drop(others & (blank("period") | blank("place")), "totals with no year or place")
    return totals


def name_totals(totals: list[Facts], whole: str | None) -> str:
    """A total within a region is that region. Gives the name of the one over everything."""

    def own_name(label: str | None) -> str:
        """`Northern Territory` for `Total Northern Territory`, and nothing for `Total, all countries or areas`."""
        words = [word for word in re.findall(r"[^\s(),:]+", label or "") if plain(word) not in TOTAL | _WHOLE_AREA]
        is_named = any(plain(word) not in _NO_NAME and not key_role(word) for word in words)
        return " ".join(words).strip("- ") if is_named else ""

    pairs = [facts["place"].pair(facts["region"]) for facts in totals]
    names = {
        (label, region): own_name(label) or ("" if not region or is_total(region) else region)
        for each in pairs
        for label, region in each.values
    }
    alone = set(names.values()) if not any(region for _, region in names) else set()
    whole = (min(alone) if len(alone) == 1 else "") or whole or "Total"
    for facts, each in zip(totals, pairs, strict=True):
        facts.columns["place"] = each.map(lambda pair: Area(names[pair] or whole))
    return whole


def read_places(job: Job, facts: Facts, context: Context, areas: dict[str, Area]) -> None:
    """`areas` gains the places of which more is known than a name."""
    given = job.options.place
    if facts["place"].values == [None] and not given:
        given, where = context.place or (UNSPECIFIED, None)
        areas[given] = Area(given, UNSPECIFIED)
        job.assume(
            f"The place is {canonical(given)}, from the {where}. If it is not, give --place."
            if where
            else "No column gives the place, so it is 'unspecified'. Name it with --place."
        )
    elif given and any(isinstance(label, str) for label in facts["place"].values):
        job.say("--place was not used, since the table names its places.")

    def place(label: str | Area | None) -> str:
        if isinstance(label, Area):
            return areas.setdefault(label.place, label).place
        if label == "":
            raise job.error(
                "the place is blank",
                "Leave such rows out with --where, or name them under [values.place] in a mapping file.",
            )
        return " ".join((label or given or "").split())

    facts.drop(facts["place"].where(lambda label: label == "") & facts.blank, "no figures")
    facts.columns["place"] = facts.read(facts["place"], place, "place")


def default_source(job: Job) -> str:
    """The files of a folder that Spark wrote are one table, unless subfolders like year=2015 stand for a column."""
    file = job.file
    return file.extract if file.stem.startswith("part-") and "=" not in file.name else file.stem


def read_sexes(job: Job, facts: Facts) -> None:
    facts.drop(facts["sex"].where(lambda label: label == "") & facts.blank, "no figures")

    def bare(label: str) -> str:
        return "total" if is_total(label) else plain(label).removeprefix("sex ")

    names = {bare(label) for label in facts["sex"].values if label}
    codes = names - SEXES.keys()
    meanings = max(_SEX_CODES, key=lambda known: len(codes & known.keys()))
    if codes - {"m", "f", "t"} and codes <= meanings.keys():
        job.say(f"Sex codes: {', '.join(f'{code.upper()} is {meanings[code]}' for code in sorted(codes))}.")
    has_total = "total" in {SEXES.get(name) or meanings.get(name) for name in names}
    if "" in facts["sex"].values and not has_total:
        _check_blank_sex(job, facts)

    def sex(label: str | None) -> str:
        if label is None or (label == "" and not has_total):
            return "total"
        found = SEXES.get(bare(label)) or meanings.get(bare(label))
        if found is None or (bare(label) in ("b", "p") and not {"m", "f"} <= codes):
            remedy = "Say which of male, female, total or unknown it is, under [values.sex] in a mapping file."
            raise job.error(f"{label!r} is not a sex" if label else "the sex is blank", remedy)
        return found

    facts.columns["sex"] = facts.read(facts["sex"], sex, "sex")
    unwanted = facts.blank | (facts.measure == "rate")
    facts.drop(facts["sex"].where(lambda sex: sex == "unknown") & unwanted, "unknown sex")


def _check_blank_sex(job: Job, facts: Facts) -> None:
    """A blank stands for both sexes, unless its counts are fewer than one sex's."""
    is_blank, values = facts["sex"].where(lambda label: label == ""), np.nan_to_num(facts.values)
    cells = groups_of(
        [column for name, column in facts.columns.items() if name not in ("sex", "number", "flag", "low", "high")],
        len(facts),
    )
    most = np.zeros(cells.max() + 1)
    np.maximum.at(most, cells[~is_blank], values[~is_blank])
    if facts.measure != "rate" and (fewer := is_blank & (values < most[cells])).any():
        remedy = "Say what it means under [values.sex] in a mapping file."
        choices = [Choice("such rows are to be left out", {"where": (f"{facts.references.get('sex')}!=",)})]
        raise job.ask(
            "the sex is blank, and the count is too small to be that of both",
            remedy,
            choices,
            facts.row(int(fewer.argmax())),
        )
    job.say("Rows with a blank sex were taken for both sexes.")


def read_causes(facts: Facts) -> None:
    # Some diseases are called total, such as the total anomalous pulmonary venous connection (Q26.2).
    one_disease = re.compile(r"(?i)total anomal|^[^-–]*\b[A-Z]\d\d\.?\d?\b[^-–]*$")
    totals = totals_among([label for label in facts["cause"].values if label and not one_disease.search(label)])
    facts.columns["cause"] = facts["cause"].map(lambda label: "all" if not label or label in totals else label)
    if facts.measure in ("rate", "stillbirths", "perinatal"):
        facts.drop(
            facts["cause"].where(lambda cause: cause != "all"), f"{facts.measure.replace('rate', 'rates')} by cause"
        )


def read_bands(job: Job, facts: Facts, unit: str | None) -> None:
    """Leaves `age` as Bands, of infants alone but for the rates that a header names as under-five or child."""
    if facts.measure not in ("deaths", "population", "rate"):
        return
    is_unborn = facts["heading"].map(lambda heading: heading.event in ("stillbirths", "perinatal"))
    if True in is_unborn.values:
        facts.columns["age"] = is_unborn.pair(facts["age"]).map(lambda pair: _BEFORE_BIRTH if pair[0] else pair[1])
    facts.drop(facts["age"].where(lambda label: label == "") & facts.blank, "no figures")
    unit = job.mapping.age_unit or unit
    if unit not in (None, *DAYS):
        raise job.error(f"{unit!r} is not a unit of age", "Set age_unit to days, weeks, months or years.")

    def checked(label: Any) -> None:
        if label == "" and facts.measure == "deaths":
            raise job.error(
                "the age is blank", "Say what it means, such as 'total', under [values.age] in a mapping file."
            )
        if label and isinstance(label, str) and parse_age(label) is None:
            raise job.error(
                f"{label[:60]!r} is not an age band",
                "Translate it, as in '1-6 days', under [values.age] in a mapping file.",
            )

    facts.read(facts["age"], checked, "age")
    first = {label: row for label, row in facts["age"].first(facts.rows).items() if label and isinstance(label, str)}
    # With no age of its own, a rate is the infant rate, but a count beside counts of children may be of any age.
    unsaid = [] if facts.measure == "rate" else ["total"]
    bands = _bands(job, facts, [*first, *unsaid], unit, first if facts.ledger.is_numbered else {})
    whole = INFANT if not unsaid or bands["total"].is_infant else bands["total"]
    _drop_wider_total(facts, bands)
    facts.columns["age"] = facts["age"].map(
        lambda label: label if isinstance(label, Band) else bands[label] if label else whole
    )

    def is_wanted(band: Band, in_header: bool) -> bool:
        return band.is_infant or (facts.measure == "rate" and in_header and band[1:] in CHILD_RATES)

    pairs = facts["age"].pair(
        facts["heading"].map(
            lambda heading: bool(heading.per_births or (heading.age and (heading.mentions or heading.settled)))
        )
    )
    if older := list(dict.fromkeys(band.label for band, in_header in pairs.values if not is_wanted(band, in_header))):
        job.say(f"Figures that reach past the first birthday were skipped: {listed(older, 6)}.")
    facts.drop(~pairs.where(lambda pair: is_wanted(*pair)), "ages past the first birthday")
    unwanted = facts.blank | (facts.measure != "deaths")
    facts.drop(facts["age"].where(lambda band: band.start is None and band != _BEFORE_BIRTH) & unwanted, "unknown age")


def _bands(job: Job, facts: Facts, labels: list[str], unit: str | None, rows: dict[str, int]) -> dict[str, Band]:
    singles = [int(label) for label in labels if label.isdigit()]
    if unit is None and 80 <= max(singles, default=0) <= 125:
        unit = "years"
        job.say(f"The ages were read as years, since they run to {max(singles)}.")
    try:
        ages = read_ages(job.file.name, labels, unit=unit, rows=rows)
    except InputError as error:
        if "could be in" not in error.problem or "age" not in facts.references:
            raise
        choices = [
            naming(f"the ages are in {name}", f"age_{name}={facts.references['age']}")
            for name in ("years", "months", "days")
        ]
        raise job.ask(error.problem, "Give their unit, as in --column age_days=HEADER.", choices, error.row) from None
    for note in ages.notes:
        job.say(note)
    return ages.bands


def _drop_wider_total(facts: Facts, bands: dict[str, Band]) -> None:
    """A download of the ages `0` and `Total` has everyone in its total."""
    totals = {label for label in bands if (said := parse_age(label)) and said.form == "total"}
    has_infants = any(band[1:] == INFANT[1:] for label, band in bands.items() if label not in totals)
    if (
        facts.measure == "rate"
        or not has_infants
        or any(is_infancy(each.age) for each in facts["heading"].values if each.event and each.mentions)
    ):
        return
    whole, parts = facts["age"].where(totals.__contains__), facts["age"].where((bands.keys() - totals).__contains__)
    if np.nansum(facts.values[whole]) > 3 * np.nansum(facts.values[parts]):
        facts.drop(whole, "ages past the first birthday")


def without_clashes(facts: Facts) -> list[Choice]:
    """Leaving out the few places or years that have two values for a cell."""
    cells, values = facts.cells(), facts.values
    low, high = np.full(cells.max() + 1, np.inf), np.full(cells.max() + 1, -np.inf)
    np.fmin.at(low, cells, values)
    np.fmax.at(high, cells, values)
    clashes, choices = (high > low)[cells], []
    for role in ("place", "period"):
        labels = [getattr(each, "label", each) for each in facts[role].take(clashes).values]
        if role in facts.references and 0 < len(labels) <= min(4, len(facts[role].values) / 4):
            where = tuple(f"{facts.references[role]}!={label}" for label in labels)
            choices.append(Choice(f"{', '.join(labels)} can be left out", {"where": where}))
    return choices
