-- Stillbirths and tables' causes, as cells for the search. A published rate stands for the count that it implies.
-- Perinatal deaths are stillbirths and early deaths, so where either is known, those two are the cells.
with given as (
    select source, place, sex, subgroup, period, stillbirths, perinatal_deaths, 0 as slack
    from staging.stillbirth_counts
    where preference = 1
    union all
    select
        source, place, sex, subgroup, period,
        round(max(deaths / (1 - least(rate, 999) / 1000)) filter (where indicator = 'stillbirth')),
        round(max(deaths) filter (where indicator = 'perinatal')
            / (1 - least(coalesce(max(rate) filter (where indicator = 'stillbirth'), 0), 999) / 1000)),
        sum(slack)
    from implied
    join core.published_rates using (source, place, sex, subgroup, period, indicator)
    where is_of_total_births(indicator)
    group by all
),
merged as (
    select
        source, place, sex, subgroup, period, arg_min(stillbirths, slack) as stillbirths,
        arg_min(perinatal_deaths, slack) as perinatal_deaths,
        min(slack) filter (where stillbirths is not null) as stillbirths_slack,
        min(slack) filter (where perinatal_deaths is not null) as perinatal_slack
    from given
    group by all
),
parts as (
    select merged.*, early_deaths, coalesce(stillbirths, perinatal_deaths - early_deaths) as still
    from merged
    left join rates.counts using (source, place, sex, subgroup, period)
),
listed as (
    select
        source, 'stillbirths' as measure, place, sex, subgroup, period, 'all' as age, still as amount,
        coalesce(stillbirths_slack, perinatal_slack) as slack, 1 as worth
    from parts
    union all
    select
        source, 'deaths', place, sex, subgroup, period, age_key(0, 7), perinatal_deaths - still,
        stillbirths_slack + perinatal_slack, 0.3
    from parts
    where early_deaths is null
    union all
    select source, 'perinatal deaths', place, sex, subgroup, period, 'all', perinatal_deaths, perinatal_slack, 1
    from parts
    where still is null
    union all
    select source, 'deaths', place, 'total', pool, period, 'all', deaths, 0, 0.3 from cause_pools
    union all
    select distinct source, 'deaths', place, 'total', subgroup, period, 'all', amount, 0, 0.3
    from cause_subtotals
    where has_parts and not from_records
)
select *, 'all' as cohort, 3 as preference from listed where amount >= 0
