-- Whether a rule infers missing deaths from their spread over the first year.
-- parameters: rule_name
rule_name in (
    'few_first_day_deaths', 'few_early_deaths', 'few_late_deaths', 'early_deaths_below_model', 'underregistration'
)
