"""The tables that surveys give, and their own columns."""

from firstyear.warehouse.schema.field import Field

FIELDS = {
    "survey": Field("varchar", "The survey: its place and year."),
    "birth_id": Field("integer", "The birth's number within its survey."),
    "cluster": Field("bigint", "The primary sampling unit."),
    "weight": Field("double", "The sampling weight."),
    "interview_cmc": Field("integer", "The month of interview as a Gregorian century month code (January 1900 is 1)."),
    "birth_cmc": Field("integer", "The month of birth as a Gregorian century month code."),
    "birth_date_complete": Field("boolean", "True where the month and year of birth were reported, not imputed."),
    "alive": Field("boolean", "Whether the child was alive at the interview."),
    "age_at_death_months": Field("integer", "The imputed age at death in completed months. Null if alive or unknown."),
    "reported_age_unit": Field("varchar", "days, months or years: the unit that the age at death was reported in."),
    "reported_age": Field("integer", "The age at death as reported, in that unit. Null if unknown."),
    "mother_age_months": Field("integer", "The mother's age at the birth, in months."),
    "birth_order": Field("integer", "The birth's order among the mother's births."),
    "multiple_birth_order": Field("integer", "0 for a single birth; 1 for a first twin, 2 for a second, and so on."),
    "preceding_interval_months": Field("integer", "Months since the mother's previous birth. Null for a first."),
    "residence": Field("varchar", "Urban or rural, in the file's words."),
    "survey_region": Field("varchar", "The region within the surveyed place, in the file's words."),
    "education": Field("varchar", "The mother's education, in the file's words."),
    "wealth": Field("varchar", "The household's wealth quintile, in the file's words."),
    "birth_size": Field("varchar", "The size at birth: Small/very small, or Average or larger."),
    "mother_id": Field("integer", "The mother's number within her survey. Null where the file does not tell."),
    "stratum": Field("integer", "The sampling stratum. Null where the file does not give it."),
    "calendar": Field("varchar", "The calendar that the survey asked for dates in."),
    "calendar_shift": Field("integer", "The months that make a month code of the survey's calendar Gregorian."),
    "merged_into": Field("varchar", "The wider category that the reports also show it in, if any."),
    "mean_weight": Field("double", "The mean sampling weight of the group's women, those with no child too."),
    "months_before": Field("integer", "Completed months from the end of the pregnancy to the interview."),
    "stillborn": Field("boolean", "Whether the child was born dead, after seven months of pregnancy or more."),
    "is_first_pregnancy": Field("boolean", "Whether the mother had no pregnancy before. Null if not known."),
    "pregnancy_interval_months": Field("integer", "Months from the end of the last pregnancy to the start of this."),
    "enumerated_on": Field("date", "The middle of the fieldwork."),
    "mother_age": Field("varchar", "The women's age at the interview: 15-19 to 45-49."),
    "women": Field("double", "All the women of that age, with children or not. Weighted in a survey."),
    "children_born": Field("double", "The children ever born to them. Weighted in a survey."),
    "children_dead": Field("double", "Those of the children who have died. Weighted in a survey."),
    "sample_dead": Field("double", "The dead children, unweighted."),
}

TABLES: dict[str, tuple[str, ...]] = {
    "birth_histories": (
        *("place", "survey", "birth_id", "cluster", "weight", "interview_cmc", "birth_cmc", "birth_date_complete"),
        *("sex", "alive", "age_at_death_months", "reported_age_unit", "reported_age", "mother_age_months"),
        *("birth_order", "multiple_birth_order", "preceding_interval_months"),
        *("residence", "survey_region", "education", "wealth", "birth_size"),
    ),
    # The extra survey variables that a user kept, one row a birth and variable.
    "birth_variables": ("place", "survey", "birth_id", "dimension", "category"),
    # The order of each survey's labels.
    "survey_categories": ("place", "survey", "dimension", "category", "position"),
    # What else is known of a survey's categories. Every survey has the row `total`.
    "survey_groups": ("place", "survey", "dimension", "category", "merged_into", "mean_weight"),
    # Only for a survey that is not in the Gregorian calendar.
    "survey_calendars": ("place", "survey", "calendar", "calendar_shift"),
    "birth_mothers": ("place", "survey", "birth_id", "mother_id", "stratum"),
    # Live births and stillbirths of the last five years, to the women who were asked about both.
    "pregnancies": (
        *("place", "survey", "cluster", "weight", "interview_cmc", "months_before", "stillborn"),
        *("age_at_death_months", "reported_age_unit", "reported_age"),
        *("mother_age_months", "is_first_pregnancy", "pregnancy_interval_months"),
        *("residence", "survey_region", "education", "wealth"),
    ),
    # Children ever born and dead by the mother's age, from a survey's women or a census's table.
    "parities": (
        *("place", "survey", "sex", "subgroup", "enumerated_on", "mother_age"),
        *("women", "children_born", "children_dead", "sample_dead", "flag"),
    ),
}
