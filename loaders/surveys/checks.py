"""What can be wrong with a birth history: which births are left out for it, and what the user is told."""

from __future__ import annotations

import math
from collections import Counter

import numpy as np

from firstyear.loaders.labels.spelling import first_few
from firstyear.loaders.reading import Finding
from firstyear.loaders.surveys import births, calendars
from firstyear.loaders.surveys.answer_codes import is_unknown
from firstyear.loaders.surveys.variables import Variables
from firstyear.warehouse.errors import InputError

_AGE_ROLES = ("age_at_death_months", "reported_age_code", "reported_age", "age_at_death_days", "death_date")
_TOLERABLE_SHARE = 0.05  # Losing more of the births, or of the deaths' ages, than this is an error.
_STRAY_SHARE = 0.02  # So many mothers can seem to lack a birth in a sound file.
_LONGEST_FIELDWORK = 36  # Months.


class Checks:
    def __init__(self, survey: Variables, unit: str = "births") -> None:
        self.survey, self.unit = survey, unit
        self.part: str | None = None  # What part of its survey the file holds, if not the whole.
        self.only_regions: list[str] | None = None  # Those that have weights, if others have none. Empty if unnamed.
        self.findings: list[Finding] = []
        self.understood: list[str] = []
        self.skipped: Counter[str] = Counter()
        self._keep = np.ones(len(survey), bool)

    def add(self, rule: str, severity: str, message: str) -> None:
        self.findings.append(Finding(rule, severity, message))

    def kept(self) -> np.ndarray:
        if not self._keep.any():
            reasons = ", ".join(f"{count:,} with {reason}" for reason, count in self.skipped.items())
            problem = f"no {'birth' if self.unit == 'births' else 'woman'} can be used: {reasons}"
            raise InputError(self.survey.file.name, problem, "Check which variable was taken for what.")
        return self._keep

    def _count(self, which: np.ndarray) -> int:
        return int((which & self._keep).sum())

    def _leave_out(self, which: np.ndarray, reason: str, effect: str | None) -> None:
        if not (count := self._count(which)):
            return
        self._keep &= ~which
        self.skipped[reason] += count
        if effect and self.unit == "births":
            severity = "error" if count > _TOLERABLE_SHARE * len(which) else "warning"
            self.add("births_left_out", severity, f"Rows left out for {reason}: {count:,} of {len(which):,}. {effect}")

    def leave_out_undated(self, interview: np.ndarray, birth: np.ndarray) -> None:
        effect = "Dead children's dates are the more often wrong or missing, so the rates may be too low."
        self._leave_out(
            np.isnan(birth),
            "no date of birth",
            "If they are women with no births, the file has one child for each woman instead of every birth, and no "
            "rate from it is valid. If they are births, the rates may be too low.",
        )
        self._leave_out(np.isnan(interview), "no date of interview", "The rates stand for the other births only.")
        self._leave_out(birth > interview, "a birth after the interview", effect)
        self._leave_out(interview - birth > 70 * 12, "a birth over 70 years before the interview", effect)

    def weights(self) -> np.ndarray:
        survey = self.survey
        if not survey.name("weight"):
            if survey.dialect.programme or "weight" in survey.selection.roles:
                expected = survey.selection.roles.get("weight") or survey.dialect.variables["weight"]
                raise InputError(
                    survey.file.name,
                    f"there are no sampling weights ({expected[0]}), and rates without them would not be the survey's",
                    "Load it together with the survey's women's file, save it again with them, or name them with "
                    "--column weight=NAME.",
                )
            self.add(
                "survey_without_weights",
                "warning",
                "No weight was named, so every birth counts alike. The rates are right only if the sample is "
                "self-weighting; if not, load it with --column weight=NAME.",
            )
        weight = births.weights(survey)
        if survey.dialect.programme:
            weight = self._whole_sample(weight)
        self._leave_out(weight == 0, "a weight of zero", None)
        self._leave_out(np.isnan(weight), "no weight", "The rates stand for the other births only.")
        return weight

    def _whole_sample(self, weight: np.ndarray) -> np.ndarray:
        """Notice a file or a second weight that covers a part of the sample, and give the other rows a weight of 0."""
        survey, has_weight = self.survey, weight > 0
        regions = survey.categories("region")
        if survey.is_standard("weight") or has_weight.all() or not has_weight.any():
            listed = survey.file_labels(survey.used["region"]).values() if survey.is_standard("region") else ()
            if len(regions.labels) == 1 and sum(not is_unknown(label) for label in listed) > 2:
                self.add(
                    "part_of_sample",
                    "warning",
                    f"Of the regions that the file lists, only {regions.labels[0]} has any {self.unit}. The rates are "
                    "that region's, though they are stored under the survey's place.",
                )
            return weight
        covered = set(regions.indices[has_weight].tolist()) - {-1}
        if len(covered) < len(regions.labels):
            self.only_regions = [regions.labels[at] for at in sorted(covered)]
            has_weight = np.isin(regions.indices, list(covered))
        elif has_weight.mean() > 1 - _TOLERABLE_SHARE:
            return weight
        elif regions.labels:
            self.part = survey.used["weight"]
        else:
            self.only_regions = []
        self.add(
            "part_of_sample",
            "warning",
            f"{survey.used['weight']} weights only {(weight > 0).sum():,} of {len(weight):,} {self.unit}"
            + (f", those of {first_few(self.only_regions)}" if self.only_regions else "")
            + ". They are kept apart from the whole survey, which loads with its usual weight.",
        )
        return np.where(has_weight, weight, 0)

    def whole_histories(self, mothers: int, lacking: int) -> None:
        if lacking <= _STRAY_SHARE * mothers:
            return
        is_error = lacking > _TOLERABLE_SHARE * mothers and bool(self.survey.name("children_born"))
        self.part = "some births" if is_error else self.part
        self.add(
            "incomplete_histories",
            "error" if is_error else "warning",
            f"Mothers with fewer rows than their children ever born or their birth orders show: {lacking:,} of "
            f"{mothers:,}. A choice of births, such as each mother's last, has other risks than all births do. "
            "Load the file as it was downloaded.",
        )

    def imputed_ages(self, alive: np.ndarray, unknown: np.ndarray, months: tuple[int, int, int]) -> None:
        if count := self._count(~alive & unknown):
            dead = self._count(~alive)
            self.add(
                "age_at_death_imputed",
                "warning" if count > _TOLERABLE_SHARE * dead else "note",
                f"Deaths of unknown age: {count:,} of {dead:,}. As in the programme's own tables, they are put at "
                f"month {months[1]} if the age was in months, {months[2]} if in years, and otherwise {months[0]}.",
            )

    def clusters(self) -> np.ndarray:
        """With no variable for them, all births are in cluster 0, which leaves the jackknife nothing to work on."""
        cluster = births.clusters(self.survey)
        if cluster is None:
            self.add(
                "survey_without_clusters",
                "warning",
                "No variable gives the sampling cluster, so the rates have no standard errors. "
                "Name it with --column cluster=NAME.",
            )
            return np.zeros(len(self.survey), np.int64)
        return cluster

    def survival(self, answer: np.ndarray | None, has_age: np.ndarray) -> np.ndarray:
        """Whether each child is alive, from the mother's answer where there is one."""
        survey = self.survey
        if not survey.selection.roles.keys() & _AGE_ROLES or (answer is None and not has_age.any()):
            expected = " or ".join(name for role in _AGE_ROLES for name in survey.dialect.variables.get(role, ()))
            raise InputError(
                survey.file.name,
                "there are no ages at death" + (f" ({expected})" if survey.dialect.programme else ""),
                "Save the file again with them, or name them with --column age_at_death_months=NAME.",
            )
        if answer is None:
            self.add(
                "survival_inferred",
                "note",
                "No variable says whether a child is alive, so each one with no age at death is taken to be. "
                "A dead child with no age would make the rates too low.",
            )
            return ~has_age
        self._leave_out(
            np.isnan(answer) & ~has_age, "no word of whether the child is alive", "The rates may be too low."
        )
        if count := self._count((answer == 1) & has_age):
            self.add(
                "living_with_age_at_death",
                "error" if count > self._count((answer == 0) & has_age) else "warning",
                f"Children said to be alive who have an age at death: {count:,}. They count as alive. If they are "
                "dead, or yes and no are coded the other way round, the rates are wrong.",
            )
        return answer == 1

    def ages_at_death(self, alive: np.ndarray, months: np.ndarray, derived: np.ndarray, age_now: np.ndarray) -> None:
        dead = self._count(~alive)
        if count := self._count(~alive & derived):
            self.add(
                "age_at_death_derived",
                "note",
                f"Deaths with no imputed age in months: {count:,} of {dead:,}. Theirs is worked out from the reported "
                f"age: days 0-{math.ceil(self.survey.dialect.days_in_month) - 1} are month 0, and a year is 12 months.",
            )
        if count := self._count(~alive & np.isnan(months)):
            self.add(
                "dead_without_age",
                "error" if count > _TOLERABLE_SHARE * dead else "warning",
                f"Dead children with no age at death: {count:,} of {dead:,}. They are not counted as survivors, but "
                "their deaths fall in no age band, so the rates are too low.",
            )
        if count := self._count(~alive & (months > age_now + 1)):
            self.add(
                "death_after_interview",
                "error" if count > _TOLERABLE_SHARE * dead else "warning",
                f"Deaths at an age that the child would not have reached by the interview: {count:,} of {dead:,}. They "
                "are kept as given. Check the unit of the age, and that no code for missing is read as one.",
            )

    def coverage(self, reach: int | None, first: int, last: int) -> None:
        """`reach` is how many months a short history goes back; `first` and `last` are the months of fieldwork."""
        if reach is not None:
            self.add(
                "short_birth_history",
                "warning",
                f"The births go back only {reach} months before the interview, as in a children's recode. Five-year "
                "rates also need the children born before those years, so they are approximate or absent, and there "
                "are none for earlier periods. Load the births recode (BR) or the women's recode (IR).",
            )
        if last - first > _LONGEST_FIELDWORK:
            self.add(
                "long_fieldwork",
                "warning",
                f"The interviews run from {calendars.month_name(first)} to {calendars.month_name(last)}, and are "
                "taken for one survey. If they are several, name what tells them apart with --column survey=NAME.",
            )
