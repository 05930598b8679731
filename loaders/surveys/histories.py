"""One survey's births as core tables."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa

from firstyear.loaders.places.gazetteer import Place
from firstyear.loaders.surveys import births, education, families
from firstyear.loaders.surveys.checks import Checks
from firstyear.loaders.surveys.fieldwork import Fieldwork, fieldwork_of
from firstyear.loaders.surveys.variables import Categories, Variables
from firstyear.warehouse.schema import conform, from_rows

# The column of core.birth_histories that holds each standard dimension.
DIMENSIONS = {"residence": "residence", "region": "survey_region", "education": "education", "wealth": "wealth"}
_SIZES = ["Average or larger"] * 3 + ["Small/very small"] * 2
# A history that stops short of this many months is of recent births only: a children's recode ends at 59 or 60.
_SHORT_HISTORY = 72
# The programmes scale their weights to a mean of 1 over all women. The mothers' mean then lies this near it.
_NEAR_ONE = 0.02


@dataclass(frozen=True)
class History:
    survey: Variables
    checks: Checks
    fieldwork: Fieldwork
    tables: dict[str, pa.Table]
    reach: int  # The months that it goes back.

    @property
    def is_short(self) -> bool:
        return self.reach < _SHORT_HISTORY


def read(survey: Variables, place: Place | None, women: Variables | None) -> History:
    """`place` is the one that the file names, if any. `women` are the survey's, where they are known."""
    checks, mother = Checks(survey), families.mothers(survey)
    interview, birth = births.month_codes(survey, "interview"), births.month_codes(survey, "birth")
    checks.leave_out_undated(interview, birth)
    weight = checks.weights()
    columns = _survival(survey, checks, interview - birth)
    keep = checks.kept()
    reach = int((interview - birth)[keep].max())
    fieldwork = fieldwork_of(survey, place, checks, interview)
    checks.coverage(reach if reach < _SHORT_HISTORY else None, fieldwork.first, fieldwork.last)
    checks.whole_histories(*families.gaps(survey, mother, interview - birth))

    columns |= {
        "cluster": checks.clusters(),
        "weight": weight,
        "interview_cmc": interview + fieldwork.shift,
        "birth_cmc": birth + fieldwork.shift,
        "birth_date_complete": births.birth_date_complete(survey),
        "mother_age_months": births.mother_age_months(survey, birth),
        **families.orders(survey, mother if reach >= _SHORT_HISTORY else None, birth),
    }
    sex = births.sex(survey)
    labelled = {
        "sex": _coded(np.where(sex <= 2, sex, 3), ["male", "female", "unknown"]),
        "reported_age_unit": _coded(columns.pop("reported_age_unit"), ["days", "months", "years"]),
        "birth_size": _coded(survey.numbers("birth_size"), _SIZES),
    }
    standard = {dimension: _among(survey.categories(dimension), keep) for dimension in DIMENSIONS}
    extra = {dimension: _among(survey.labelled(one), keep) for dimension, one in survey.selection.kept.items()}
    checks.understood += [f"Kept: {name}, with {len(values.labels):,} categories" for name, values in extra.items()]

    count = int(keep.sum())
    keys = fieldwork.key_columns(count) | {"birth_id": pa.array(np.arange(1, count + 1, dtype=np.int32))}
    history = (
        {column: pa.array(values[keep], from_pandas=True) for column, values in columns.items()}
        | {column: replace(values, indices=values.indices[keep]).to_arrow() for column, values in labelled.items()}
        | {DIMENSIONS[dimension]: values.to_arrow() for dimension, values in standard.items()}
    )
    tables = {"birth_histories": conform("birth_histories", pa.table(keys | history))}
    tables |= _dimension_tables(fieldwork, keys, standard, extra)
    design = {"mother_id": mother, "stratum": births.strata(survey)}
    if known := {name: pa.array(ids[keep], mask=ids[keep] < 0) for name, ids in design.items() if ids is not None}:
        tables["birth_mothers"] = conform("birth_mothers", pa.table(keys | known))
    mothers_weight = None if mother is None else weight[keep][np.unique(mother[keep], return_index=True)[1]].mean()
    tables["survey_groups"] = _groups(survey, fieldwork, women, mothers_weight)
    return History(survey, checks, fieldwork, tables, reach)


def _survival(survey: Variables, checks: Checks, age_now: np.ndarray) -> dict[str, np.ndarray]:
    months = np.floor(survey.numbers("age_at_death_months"))
    survey.refuse((months < 0) | (months > 1e6), "age_at_death_months", "which is not an age", "Correct or empty it.")
    unit, number = births.reported_age(survey)
    alive = checks.survival(births.alive(survey), has_age=~np.isnan(months) | ~np.isnan(unit))
    derived = np.isnan(months) & ~np.isnan(number)
    months = np.where(derived, births.completed_months(unit, number, survey.dialect.days_in_month), months)
    if (usual := survey.dialect.unknown_ages) and not survey.name("age_at_death_months") and derived.any():
        checks.imputed_ages(alive, np.isnan(months), usual)
        months = np.where(np.isnan(months), np.array(usual)[np.nan_to_num(unit, nan=1).astype(int) - 1], months)
    checks.ages_at_death(alive, months, derived, age_now)
    ages = {"age_at_death_months": months, "reported_age_unit": unit, "reported_age": number}
    return {"alive": alive} | {column: np.where(alive, np.nan, values) for column, values in ages.items()}


def _coded(codes: np.ndarray, labels: list[str]) -> Categories:
    """The labels of the codes 1, 2 and so on."""
    return Categories(labels, np.where((codes >= 1) & (codes <= len(labels)), codes - 1, -1).astype(np.int32))


def _among(values: Categories, keep: np.ndarray) -> Categories:
    """The categories of the births that are kept."""
    indices = values.indices[keep]
    present = np.flatnonzero(np.bincount(indices + 1)[1:])
    moved = np.full(len(values.labels) + 1, -1, np.int32)
    moved[present] = np.arange(len(present))
    return Categories([values.labels[at] for at in present], moved[indices])


def _dimension_tables(
    fieldwork: Fieldwork, keys: dict[str, pa.Array], standard: dict[str, Categories], extra: dict[str, Categories]
) -> dict[str, pa.Table]:
    order = (
        fieldwork.keys | {"dimension": dimension, "category": label, "position": position}
        for dimension, values in (standard | extra).items()
        for position, label in enumerate(values.labels, 1)
    )
    tables = {"survey_categories": from_rows("survey_categories", order)}
    kept = [
        pa.table(keys | {"dimension": pa.repeat(name, len(values.indices)), "category": values.to_arrow()}).drop_null()
        for name, values in extra.items()
    ]
    if kept:
        tables["birth_variables"] = conform("birth_variables", pa.concat_tables(kept))
    return tables


def _groups(survey: Variables, fieldwork: Fieldwork, women: Variables | None, mothers_weight: float | None) -> pa.Table:
    """The levels of education that are merged, and the women's mean weight wherever a design effect needs it."""
    is_scaled = survey.dialect.programme and mothers_weight and abs(mothers_weight - 1) < _NEAR_ONE
    means = {("total", "total"): 1.0 if is_scaled else None}
    if women is not None and (has_weight := (weight := births.weights(women)) > 0).any():
        means["total", "total"] = weight[has_weight].mean()
        for dimension in ("residence", "region"):
            groups = _among(women.categories(dimension), has_weight)
            for at, label in enumerate(groups.labels):
                means[dimension, label] = weight[has_weight][groups.indices == at].mean()
    rows: list[dict[str, object]] = [
        {"dimension": dimension, "category": label, "mean_weight": mean} for (dimension, label), mean in means.items()
    ]
    merged: dict[str, object] = {"dimension": "education", "merged_into": education.MERGED}
    rows += [merged | {"category": level} for level in education.merged_levels(survey)]
    return from_rows("survey_groups", (fieldwork.keys | row for row in rows))
