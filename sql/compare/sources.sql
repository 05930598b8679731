-- Each source's headline rate against every other source's for the same place and time, in both directions.
-- Where both have counts, the gap is split into deaths, births and method; the three parts sum to it.
-- grain: source, other source, place, sex, subgroup, period and indicator
-- other_source: the source that it is set against
-- other_method: the method of the other source's rate
-- other_rate: the other source's rate
-- difference: rate less other_rate
-- deaths_difference: the difference as a number of deaths, at the births of either source, else of any source
-- due_to_deaths: the part of the difference that comes from counting different numbers of deaths
-- due_to_births: the part that comes from counting different numbers of births
-- due_to_method: the part that comes from the formula
-- outside_interval: whether either rate lies outside the other's published or survey interval; null if neither has one.
--   For two surveys, whether their difference lies outside its own interval
-- explanation: why they differ, in words
with pairs as (
    select
        this.source, place, sex, subgroup, this.period, period_start, period_end, indicator, this.method, this.rate,
        other.source as other_source, other.method as other_method, other.rate as other_rate,
        this.rate - other.rate as difference,
        coalesce(this.denominator, other.denominator) as own_births,
        case
            when this.method = 'survey' and other.method = 'survey' then abs(this.rate - other.rate)
                > sqrt(power(this.rate_high - this.rate, 2) + power(other.rate_high - other.rate, 2))
            when this.deaths is null then other.rate not between this.rate_low and this.rate_high
        end as other_is_outside,
        case when other.deaths is null and not (this.method = 'survey' and other.method = 'survey')
            then this.rate not between other.rate_low and other.rate_high end as this_is_outside,
        this.is_pooled or other.is_pooled as is_pooled
    from staging.comparable_rates as this
    join staging.comparable_rates as other using (place, sex, subgroup, period_start, period_end, indicator)
    where this.source <> other.source and not (this.is_pooled and other.is_pooled)
),
counted as (
    select source, place, sex, subgroup, period_start, period_end, indicator, method, deaths, denominator
    from staging.main_rates
    where method in ('conventional', 'cohort')
),
-- Like with like: the counts of a method that both sources allow, if there is one.
counted_pairs as (
    select
        this.source, other.source as other_source, place, sex, subgroup, period_start, period_end, indicator,
        this.method = other.method as is_like_for_like,
        1000 * (this.deaths - other.deaths) * (1 / this.denominator + 1 / other.denominator) / 2 as due_to_deaths,
        1000 * (this.deaths + other.deaths) / 2 * (1 / this.denominator - 1 / other.denominator) as due_to_births
    from counted as this
    join counted as other using (place, sex, subgroup, period_start, period_end, indicator)
    where this.source <> other.source
    qualify row_number() over (
        partition by this.source, other.source, place, sex, subgroup, period_start, period_end, indicator
        order by this.method <> other.method, this.method desc, other.method desc
    ) = 1
),
any_births as (
    select place, sex, subgroup, period_start, period_end, avg(births) as births
    from rates.counts
    where not is_month(period)
    group by place, sex, subgroup, period_start, period_end
),
split as (
    select
        *, difference - due_to_deaths - due_to_births as due_to_method,
        coalesce(this_is_outside or other_is_outside, this_is_outside, other_is_outside) as outside_interval
    from pairs
    left join counted_pairs using (source, other_source, place, sex, subgroup, period_start, period_end, indicator)
    left join any_births using (place, sex, subgroup, period_start, period_end)
)
select
    source, place, sex, subgroup, period, period_start, period_end, other_source, indicator, method, other_method,
    rate, other_rate, difference,
    case when indicator <> 'cmr' then difference * coalesce(own_births, births) / 1000 end as deaths_difference,
    due_to_deaths, due_to_births, due_to_method, outside_interval,
    join_flags(
        case
            when abs(difference) < 0.0005 then 'they agree'
            when not is_like_for_like then 'one counts the deaths of the year, the other those of its birth cohort'
            when abs(due_to_method) >= greatest(abs(due_to_deaths), abs(due_to_births)) then 'mostly the method'
            when abs(due_to_deaths) >= abs(due_to_births) then 'mostly the count of deaths'
            when due_to_births is not null then 'mostly the count of births'
            when 'survey' in (method, other_method) and outside_interval
                then 'more than sampling error: one of them misses deaths or misdates them'
            when 'survey' in (method, other_method) then 'the survey''s sampling error could explain it'
            when 'published' in (method, other_method)
                then 'a published figure with no counts to trace, which may be rounded, or smoothed by a model'
            else 'pooled over years, so the gap is not split'
        end,
        case when outside_interval then 'outside the stated interval' when not outside_interval
            then 'within the stated interval' end
    ) as explanation
from split
