"""How one survey programme names and codes the things that a birth history holds."""

from __future__ import annotations

import csv
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

# What a variable can stand for. `--column ROLE=NAME` takes any of these.
DESIGN_ROLES = (
    *("place", "survey", "cluster", "stratum", "weight", "mother"),
    *("interview_cmc", "interview_date", "interview_year", "interview_month"),
)
CHILD_ROLES = (
    *("birth_cmc", "birth_date", "birth_year", "birth_month", "birth_date_flag", "months_since_birth"),
    *("sex", "alive", "dead", "age_at_death_months", "age_at_death_days", "death_date"),
    *("reported_age_code", "reported_age_unit", "reported_age"),
    *("mother_age", "birth_order", "multiple_birth_order", "preceding_interval_months", "birth_size"),
)
BACKGROUND_ROLES = ("mother_birth_cmc", "residence", "region", "education", "wealth", "children_born")
WOMAN_ROLES = (
    *("woman_age", "woman_age_group", "has_given_birth", "children_dead", "children_living"),
    *("ever_married_sample", "all_women_factor"),
    *("pregnancy_calendar", "calendar_start_cmc", "last_loss_cmc", "earlier_loss_cmc"),
)
OUTCOME_ROLES = (
    *("pregnancy_outcome", "outcome_cmc", "months_since_outcome", "months_since_last_outcome", "pregnancy_months"),
)
ROLES = (*DESIGN_ROLES, *CHILD_ROLES, *BACKGROUND_ROLES, *WOMAN_ROLES, *OUTCOME_ROLES)
# The roles that several variables fill together, written a+b.
COMPOUND_ROLES = ("mother", "children_born", "children_dead", "children_living")


@dataclass(frozen=True)
class Dialect:
    programme: str | None  # What the source's name starts with.
    # By role, the variables that can fill it: the first that has values does.
    variables: Mapping[str, tuple[str, ...]]
    # By role, what its codes are in DHS's recodes. A code that is not listed is missing.
    recodes: Mapping[str, Mapping[int, int]] = field(default_factory=dict)
    # By role, the lowest of the codes that mean missing, not known or not asked.
    missing_from: Mapping[str, int] = field(default_factory=dict)
    # By role, the labels of its standard codes, for files that carry none.
    labels: Mapping[str, Mapping[int, str]] = field(default_factory=dict)
    weight_scale: float = 1.0
    # The calendar of Ethiopia's surveys, where the programme always uses the same one.
    calendar_in_ethiopia: str | None = None
    # The days in each of the first months, for an age at death that was given in days.
    days_in_month: float = 30
    # For a file with no imputed ages, the months that the programme gives a death of unknown age: by its unit of days,
    # months or years. One with no unit takes the first.
    unknown_ages: tuple[int, int, int] | None = None

    def names(self, *roles: str) -> set[str]:
        """Every variable that has a part in these roles."""
        return {name for role in roles for entry in self.variables.get(role, ()) for name in entry.split("+")}


@cache
def variable_names(programme: str) -> dict[str, tuple[str, ...]]:
    """A programme's lines of variable_names.csv, in their order."""
    names: dict[str, tuple[str, ...]] = {}
    with Path(__file__).with_name("variable_names.csv").open(encoding="utf-8", newline="") as stream:
        for row in csv.DictReader(stream):
            if row["programme"] == programme:
                names[row["role"]] = (*names.get(row["role"], ()), row["variable"])
    return names


DHS_LABELS = {
    "residence": {1: "urban", 2: "rural"},
    "education": {0: "no education", 1: "primary", 2: "secondary", 3: "higher"},
    "wealth": {1: "poorest", 2: "poorer", 3: "middle", 4: "richer", 5: "richest"},
}
