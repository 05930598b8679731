-- Deaths that give no period rate, and why.
-- grain: source, place, subgroup and period
-- stored: per year
-- lacks_births: true where births would give the deaths a period rate or a cohort rate
with loaded as (
    select
        source, place, subgroup, case when is_month(period) then left(period, 4) else period end as period,
        bool_or(sparse) as from_records, bool_or(cause = 'all') as has_all_causes, bool_or(deaths is null) as has_gaps
    from core.deaths
    group by source, place, subgroup, case when is_month(period) then left(period, 4) else period end
),
counted as (
    select
        source, place, subgroup, period,
        bool_or(coalesce(infant_deaths, neonatal_deaths, early_deaths, late_deaths,
            postneonatal_deaths) is not null) as has_deaths,
        bool_or(coalesce(infant_deaths, neonatal_deaths, early_deaths, late_deaths, postneonatal_deaths) is not null
            and coalesce(births, population) > 0) as has_rate,
        max(births) = 0 as none_born, max(births) is not null as has_births
    from rates.counts
    where not is_month(period)
    group by source, place, subgroup, period
),
followed as (select source, place, period, true as is_followed from staging.record_reach where is_cohort)
select
    source, place, subgroup, period, coalesce(has_deaths or is_followed, false) and has_births is not true as lacks_births,
    'There is no period rate for ' || period || ': ' || case
        when has_deaths and none_born then 'its count of births is zero.'
        when has_deaths then 'the source has deaths but no births for it. Load them with the same --source and place.'
        when has_gaps then 'some deaths are missing or suppressed, and they are not taken for zero.'
        when from_records then 'the records do not hold all its deaths. A cohort file lacks those born the year before.'
        when not has_all_causes then 'there are deaths by cause, but none for all causes.'
        else 'some months, ages or years of birth are not there.'
    end || case
        when is_followed and has_deaths is not true and has_births is not true
            then ' Nor is there a cohort rate, as the source has no births for that year.'
        else ''
    end as message
from loaded
left join counted using (source, place, subgroup, period)
left join followed using (source, place, period)
where not coalesce(has_rate, false)
