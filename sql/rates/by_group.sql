-- Rates by one dimension at a time, from tables and records alike. Where births and deaths have different bands, they
-- are merged to common ones. Only the rows with is_finest may be added up.
-- grain: source, place, sex, period, dimension, category, indicator and method
-- subgroup: the group's label, as in rates.estimates where a table gave it
-- dimension: what the births are divided by; see core.groups
-- category: the group, or unknown
-- position: the order in which to show the category
-- is_finest: true for the groups that never overlap within their dimension: false for `<2500` beside its parts
-- indicator: enmr, lnmr, nmr, pnmr, imr, stillbirth or perinatal; cmr and u5mr where published
-- method: conventional, cohort, or published where the counts give no rate
-- deaths: the group's deaths; null where they are hidden or missing
-- denominator: its live births, and stillbirths too for stillbirth and perinatal
-- rate: deaths per 1,000 of the denominator; null where either is lacking
-- rate_low: the lower 95% limit: Byar's for counts, the publisher's own if published
-- rate_high: the upper limit
-- unknown_share: the share of the deaths, from 0 to 1, whose group is unknown or is none of these; null if not known
-- unknown_births_share: the same for the denominator
with published as (
    select
        *,
        count(*) over (partition by source, place, sex, period, dimension, indicator, lower(category)) = 1
            and coalesce(from_value >= max(band_end(from_value, to_value)) over (
                partition by source, place, sex, period, dimension, indicator
                order by to_value, from_value desc, subgroup
                rows between unbounded preceding and 1 preceding
            ), true) as is_finest
    from rates.published
    join (select * from core.groups qualify count(*) over (partition by source, subgroup) = 1) as groups
        using (source, subgroup)
    -- A publisher's input series are no groups of births.
    where not is_month(period) and subgroup not like '%: %; %: %' and source not like '%-inputs'
    qualify row_number()
        over (partition by source, place, sex, period, dimension, indicator, category order by subgroup) = 1
),
either_kind as (
    select
        source, place, sex, subgroup, period, dimension, category, from_value, nullif(to_value, 100000) as to_value,
        is_finest, indicator, method, deaths, denominator, per_thousand(deaths, denominator) as rate,
        per_thousand(poisson_low(deaths), denominator) as rate_low,
        per_thousand(poisson_high(deaths), denominator) as rate_high, unknown_share, unknown_births_share,
        nullif(concat_ws(
            '; ',
            case
                when deaths is null then 'its deaths are hidden or missing'
                when coalesce(denominator, 0) = 0 then 'no rate: the source has no births for this group'
                else count_flag(deaths, denominator)
            end,
            dimension_flag, flag
        ), '') as flag
    from staging.group_rates
    union all
    select
        source, place, sex, subgroup, period, dimension, category, from_value, to_value, is_finest, indicator,
        'published', null, null, rate, rate_low, rate_high, null, null, flag
    from published
)
select
    source, place, sex, subgroup, period, first_day_of(period) as period_start, last_day_of(period) as period_end,
    dimension, category, from_value, to_value, position, is_finest, indicator, method, deaths, denominator, rate,
    rate_low, rate_high, unknown_share, unknown_births_share, flag
from either_kind
join staging.category_positions using (source, dimension, category)
qualify method <> 'published' or count(case when method <> 'published' then rate end)
    over (partition by source, place, sex, period, dimension, indicator) = 0
