-- Rates as their publishers gave them. The indicator is null for an age band that is not a standard one.
-- A rate goes when a later load changes the counts that it was loaded with.
-- grain: source, place, sex, subgroup, period, and indicator or age band
-- stored: per source
with latest as (
    select
        source, place, sex, subgroup, period, period_start, period_end,
        indicator, age, age_from_days, age_to_days, rate, rate_low, rate_high, rate_step, flag, load_id
    from raw.published_rates
    qualify load_id = max(load_id)
        over (partition by source, place, sex, subgroup, period, indicator, age_from_days, age_to_days)
),
changed as (
    select source, place, sex, subgroup, period, load_id, measure, age_from_days, age_to_days
    from core.replaced_cells
    where measure <> 'population' and cause = 'all' and (is_retired or abs(new_amount - old_amount) > 0.5)
    union all
    select source, place, sex, subgroup, period, load_id, measure, age_from_days, age_to_days
    from staging.cell_fates
    where fate in ('raised', 'absorbed') or (fate = 'added to' and new_amount <> old_amount)
)
select * from latest
where not exists (
    select 1 from changed
    where changed.source = latest.source and changed.load_id = latest.load_id and changed.place = latest.place
        and changed.sex = latest.sex and changed.subgroup = latest.subgroup and changed.period = latest.period
        and case
            when changed.measure = 'births' then true
            when changed.measure <> 'deaths' then is_of_total_births(latest.indicator)
            when is_of_total_births(latest.indicator) then latest.indicator = 'perinatal' and changed.age_from_days < 7
            else changed.age_from_days < coalesce(latest.age_to_days, 365)
                and changed.age_to_days > coalesce(latest.age_from_days, 0)
        end
)
