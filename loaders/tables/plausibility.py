"""Figures that cannot be what they were taken for stop the load."""

from __future__ import annotations

from datetime import date

import numpy as np

from firstyear.loaders.labels.ages import INFANT, Band
from firstyear.loaders.labels.heading_parser import parse_heading
from firstyear.loaders.labels.headings import is_infancy
from firstyear.loaders.reading import Finding
from firstyear.loaders.tables import derived, evidence
from firstyear.loaders.tables.column import Column, bins_of
from firstyear.loaders.tables.cube import Cube
from firstyear.loaders.tables.facts import Facts
from firstyear.loaders.tables.meaning.events import HIGHEST_RATE
from firstyear.loaders.tables.meaning.series import Series, leaving_out
from firstyear.loaders.tables.table_reading import Job, listed, naming
from firstyear.warehouse.errors import Choice

_BASE_REMEDY = "Give their base, as in --column 'imr per 100=HEADER', or set rates_per in a mapping file."
_MISPRINTS = 0.005  # Impossible rates that are fewer than this share do not show the others to be misread.
_NEAR_THE_BIRTHS = 0.6  # No population has lost this share of its infants.


def check(job: Job, cube: Cube, measures: dict[str, Facts], found: list[Series]) -> None:
    """`found` are the series that the measures hold."""
    measures = {name: facts for name, facts in measures.items() if len(facts)}
    for name, facts in measures.items():
        own = [series for series in found if series.heading.measure == name]
        derived.check(job, facts, own)
        if name == "rate":
            _check_base(job, cube, facts, own)
            _check_height(job, facts, own)
        elif name != "population":
            _check_fractions(job, facts, own, has_births="births" in measures and name != "births")
            _check_years(job, facts, own)
        _check_sexes(job, facts, own)
    _warn_of_periods(job, measures)
    if (
        "births" in measures
        and "deaths" in measures
        and any(each.columns or not each.meanings for each in cube.dimensions if each.role == "measure")
    ):
        _check_against_births(
            job,
            cube,
            measures["births"],
            measures["deaths"],
            [each for each in found if each.heading.measure == "deaths"],
        )


def _warn_of_periods(job: Job, measures: dict[str, Facts]) -> None:
    starts = [period.start for facts in measures.values() for period in facts["period"].values]
    if starts and max(starts) > date.today():
        doubt = f"its periods run to {max(starts).year}, so some figures are projections or targets"
        job.doubt(doubt, "Leave those out with --where.")
    if any(_is_cumulative(measures[name]) for name in ("births", "deaths") if name in measures):
        job.doubt("its counts rise with every month of the year, as running totals do", "Load each month's own.")


def _is_cumulative(facts: Facts) -> bool:
    if sum(period.is_month for period in facts["period"].values) < 12:
        return False
    months = facts["period"].array(lambda period: period.start.month if period.is_month else 0, np.int8)
    cells = facts["number"].gather(np.add, months, lambda number: number.value is not None)
    sums = (facts["number"].gather(np.add, months, lambda number: number.value or 0) / cells.clip(1))[1:]
    return bool((np.diff(sums) > 0).all() and sums[-1] > 8 * sums[0] > 0)


def is_everyone(measures: dict[str, Facts]) -> bool:
    """Infants are about as many as a year's births. A column headed `population` is often everyone."""
    population, births, deaths = (measures.get(name) for name in ("population", "births", "deaths"))
    if population and births:
        monthly = all(period.is_month for period in births["period"].values)
        return largest(population) > 5 * largest(births) * (12 if monthly else 1) > 0
    if not population or not deaths or any(heading.age or heading.settled for heading in population["heading"].values):
        return False
    died = deaths.counts.array(lambda count: count, float)[deaths["cause"].where(lambda cause: cause == "all")]
    months = 12 if all(period.is_month for period in deaths["period"].values) else 1
    is_whole = INFANT[1:] in {band[1:] for band in deaths["age"].values}
    return bool(is_whole and np.nansum(died) >= 50 and months * np.nanmax(died) < largest(population) / 2000)


def largest(facts: Facts) -> float:
    return max([0.0, *filter(None, facts.counts.values)])


def as_roles(found: list[Series], role: str) -> tuple[str, ...]:
    """The --column entries that say so of these series."""
    if all(series.column for series in found) and len(found) <= 8:
        return tuple(f"{role}={series.column}" for series in found)
    return (f"{role}=*",)


def _as_rates(found: list[Series], bases: tuple[int, ...]) -> list[Choice]:
    """Each series keeps its own event and age."""
    is_infant = all(
        each.heading.event == "deaths" and (each.is_guessed or is_infancy(each.heading.age)) for each in found
    )
    role = "imr" if is_infant else "rate"
    return [
        naming(
            f"they are rates per {f'{base:,} births' if base > 1 else 'birth'}", *as_roles(found, f"{role} per {base}")
        )
        for base in bases
    ]


def _check_fractions(job: Job, facts: Facts, found: list[Series], *, has_births: bool) -> None:
    """The plain table may hold weighted counts, where they are too large to be rates or are split by age."""
    if not any(value % 1 for value in facts.distinct):
        return
    values = facts.values[facts["heading"].where(lambda heading: not heading.settled and heading.scale is None)]
    values = values[~np.isnan(values)]
    if len(values) < 2 or (values % 1 > 0).mean() <= 0.7:
        return
    are_small = values.max() < HIGHEST_RATE
    is_split = has_births and len(facts["age"].values) + len(facts["born"].values) > 2
    if is_split or (not are_small and (facts.measure != "births" or all(series.is_plain for series in found))):
        return
    choices = _as_rates(found, (1000,) if has_births else (100, 1000))
    if facts.measure == "births":
        choices = [Choice("they are in thousands", {"unit": "thousands"})]
        choices += [Choice("they are birth rates, to be left out", leaving_out(found))] * bool(are_small)
    names = listed([series.name for series in found], 4)
    problem = f"the figures under {names} are fractions, as rates are and counts are not, and nothing says their base"
    remedy = f"Say what they are with --column, as in 'imr per 100=HEADER'. Weighted counts are {facts.measure}=HEADER."
    raise job.ask(problem, remedy, choices)


def _check_years(job: Job, facts: Facts, found: list[Series]) -> None:
    if any(value % 1 or not 1900 <= value <= date.today().year + 1 for value in facts.distinct):
        return
    values = facts.values[known := facts.known]
    if len(values) < 2:
        return
    steps, years = set(np.diff(values).tolist()), facts["period"].array(lambda period: period.start.year, float)[known]
    is_scaled = any(heading.scale not in (None, 1) for heading in facts["heading"].values)
    if (values == years).all() or (len(values) > 3 and steps in ({1}, {-1})) or (is_scaled and steps == {0}):
        names = listed([series.name for series in found], 4)
        problem = f"the figures under {names} are years, not counts: the header may not line up with the rows"
        raise job.error(
            problem, "Name the columns by their letters, as in --column year=D --column imr=C.", facts.row(0)
        )


def _check_sexes(job: Job, facts: Facts, found: list[Series]) -> None:
    """Counts of both sexes are the sum of each's, and rates lie between them."""
    if not {"total", "male", "female"} <= set(facts["sex"].values) or all(series.is_plain for series in found):
        return
    cells = facts.sets("sex")
    both, boys, girls = (
        facts["number"].take(own).gather(np.fmax, cells[own], lambda number: number.value, int(cells.max()) + 1)
        for own in (facts["sex"].where(sex.__eq__) for sex in ("total", "male", "female"))
    )
    known = (both > 0) & (boys > 0) & (girls > 0)
    shares = both[known] / (boys + girls)[known]
    if (
        len(shares) > 2
        and (np.abs(shares - 1) < 0.01 if facts.measure == "rate" else np.abs(shares - 0.5) < 0.05).mean() > 0.9
    ):
        seen = "the sum of each sex's, as counts are" if facts.measure == "rate" else "between each sex's, as rates are"
        choices = (
            [naming("they are counts", *as_roles(found, "deaths"))]
            if facts.measure == "rate"
            else _as_rates(found, (1000,))
        )
        problem = f"the figures of both sexes under {listed([series.name for series in found], 4)} are {seen}"
        raise job.ask(problem, "Say what they are with --column.", choices)


def _check_base(job: Job, cube: Cube, facts: Facts, found: list[Series]) -> None:
    """Rates are per 1,000 where nothing says otherwise, unless they are too low for that."""
    unstated = facts["heading"].where(lambda heading: heading.per is None and not heading.density)
    own = [series for series in found if series.heading.per is None]
    if (facts["age"].where(_is_wide) & unstated).any():
        highest = facts.values[unstated].max()
        usual = facts.values[unstated & (facts.values > 0) & facts["age"].where(_is_wide)]
        if 0 < highest < 0.5 or (len(usual) >= 5 and np.quantile(usual, 0.8) < 1):
            problem = "the rates are lower than any population's, so they may not be per 1,000"
            raise job.ask(problem, _BASE_REMEDY, _as_rates(own, (1, 100)))
        is_owid = [each.name for each in cube.dimensions[:3]] == ["Entity", "Code", "Year"]
        if is_owid and highest < 100 and not any(series.heading.settled for series in own):
            problem = "Our World in Data gives some rates per 100 births, and the file does not say"
            raise job.ask(problem, _BASE_REMEDY, _as_rates(own, (100, 1000)))
    is_infant = facts["age"].where(lambda band: band[1:] == INFANT[1:]) & facts["subgroup"].where(
        lambda name: name == "all"
    )
    is_infant &= facts["period"].where(lambda period: period.end < date.today())  # Projections fall lower.
    is_low = is_infant & (_per_thousand(facts) < 1)
    if is_low.sum() > 5 and any(each.columns for each in cube.dimensions):
        of_countries = is_infant & facts["place"].where(evidence.is_country)
        if (is_low & of_countries).sum() > max(5, 0.05 * of_countries.sum()):
            problem = "many countries would have an infant mortality rate under 1 per 1,000, which none has had"
            raise job.ask(problem, _BASE_REMEDY, _as_rates(found, (100,)))


def _is_wide(band: Band) -> bool:
    return band.start == 0 and (band.end or 0) >= 28


def _per_thousand(facts: Facts) -> np.ndarray:
    """A density is taken over one day, the narrowest band."""
    return facts.values * facts["heading"].array(
        lambda heading: 1000 / (heading.per or 1000) / (30 if heading.density else 1), float
    )


def _check_height(job: Job, facts: Facts, found: list[Series]) -> None:
    """A few impossible rates are misprints, and are left out. Many show that the figures are something else."""
    rates, is_overall = _per_thousand(facts), facts["subgroup"].where(lambda name: name == "all")
    # Weighted deaths can outnumber the births of a small group, such as those under 500 g.
    is_impossible = rates > np.where(is_overall, 1000, 1500)
    unstated = [series for series in found if series.heading.per is None]
    if unstated == found and not any(series.heading.settled for series in found) and is_overall.sum() > 1:
        may_be_counts = not (rates % 1).any() and not any("rate" in series.heading.mentions for series in found)
        if may_be_counts or np.median(rates[is_overall]) > HIGHEST_RATE:
            is_impossible |= is_overall & (rates > HIGHEST_RATE)
    if not is_impossible.any():
        return
    first = int(is_impossible.argmax())
    if is_impossible.mean() < _MISPRINTS and (rates % 1).any():
        example = f"{rates[first]:,.10g} per 1,000 for {facts['place'].at(first)}"
        message = (
            f"{job.file.name} has {is_impossible.sum():,} impossible rates, such as {example}. They were left out."
        )
        job.findings.append(Finding("impossible_rates", "warning", message))
        facts.drop(is_impossible, "impossible rates")
        return
    choices = _as_rates(unstated, (100_000,)) if unstated and is_impossible.mean() > 0.2 else []
    if unstated and not (facts.values % 1).any():
        choices.insert(0, naming("they are counts", *as_roles(unstated, "deaths")))
    elif is_impossible.mean() <= 0.2:
        choices = [
            Choice("that figure is a misprint, to count as unknown", {"missing": (f"{facts.values[first]:.15g}",)})
        ]
    if is_impossible.mean() > 0.2:
        choices.append(Choice("they are to be left out", leaving_out(found)))
    remedy = f"If these are counts, say so with --column deaths=HEADER. If not: g{_BASE_REMEDY[1:]}"
    raise job.ask(f"a rate of {rates[first]:,.10g} per 1,000 is not possible", remedy, choices, facts.row(first))


def _check_against_births(job: Job, cube: Cube, births: Facts, deaths: Facts, found: list[Series]) -> None:
    keys = (Column.concat([births[name], deaths[name]]) for name in ("source", "place", "period", "sex", "subgroup"))
    cells = bins_of(keys, len(births) + len(deaths))
    of_births, of_deaths, size = cells[: len(births)], cells[len(births) :], int(cells.max()) + 1
    born = births.counts.gather(np.fmax, of_births, lambda count: count, size)
    died = deaths.counts.gather(np.fmax, of_deaths, lambda count: count, size)
    both = (born > 0) & (died > 0) & (births["subgroup"].gather(np.fmax, of_births, "all".__eq__, size) > 0)
    guessed = [series for series in found if series.is_guessed]
    rivals = [name for name in cube.unread if "deaths" in parse_heading(name).mentions] if guessed else []
    limit = 0.2 if rivals else 0.45 if guessed else _NEAR_THE_BIRTHS
    if born[both].sum() < 100 or (died[both] > limit * born[both]).mean() <= 0.5:
        return
    names = listed([series.name for series in guessed or found], 4)
    share = died[both].sum() / born[both].sum()
    problem = f"the deaths under {names} are {share:.0%} of the births, so they may be of all ages"
    leave = leaving_out(guessed or found)
    choices = [
        naming(
            f"{' '.join(name.split())!r} holds the infant deaths",
            f"infant deaths={cube.unread[name]}",
            *leave["column"],
        )
        for name in rivals
    ]
    choices.append(Choice("only the births are to be loaded", leave))
    raise job.ask(
        problem, "Name the infants' deaths with --column 'infant deaths=HEADER', or leave these out.", choices
    )
