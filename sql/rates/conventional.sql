-- A period's deaths over the same period's births: the usual rate.
-- grain: source, place, sex, subgroup, period and indicator
-- rate: deaths per 1,000 live births
-- denominator: the period's live births
select
    source, place, sex, subgroup, period, period_start, period_end, indicator,
    per_thousand(deaths, births) as rate, deaths, births as denominator, flag
from staging.indicator_counts
where births > 0
