"""How one survey programme names and codes the things that a birth history holds."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

# What a variable can stand for. `--column ROLE=NAME` takes any of these.
ROLES = (
    *("place", "survey", "cluster", "weight", "mother"),
    *("interview_cmc", "interview_date", "interview_year", "interview_month"),
    *("birth_cmc", "birth_date", "birth_year", "birth_month", "birth_date_flag"),
    *("sex", "alive", "dead", "age_at_death_months", "age_at_death_days", "death_date"),
    *("reported_age_code", "reported_age_unit", "reported_age"),
    *("mother_birth_cmc", "mother_age", "birth_order", "multiple_birth_order", "preceding_interval_months"),
    *("residence", "region", "education", "wealth", "birth_size"),
)


@dataclass(frozen=True)
class Dialect:
    programme: str | None  # What the source's name starts with.
    # By role, the variables that can fill it: the first that has values does. `mother` takes all of its together.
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


DHS_LABELS = {
    "residence": {1: "urban", 2: "rural"},
    "education": {0: "no education", 1: "primary", 2: "secondary", 3: "higher"},
    "wealth": {1: "poorest", 2: "poorer", 3: "middle", 4: "richer", 5: "richest"},
}
