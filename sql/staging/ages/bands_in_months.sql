-- The bands of each series that has more than one, with their ages in the curves' months.
-- grain: source, place, sex, subgroup, period and age band
-- from_months: the band's first age in months
-- to_months: the age in months that the band stops short of
with series as (
    select
        source, place, sex, subgroup, period, allows_curves, splits_later_months,
        -- Rounding to the paper's months would distort bands that are cut by the day or the week past two months.
        bool_or(age_to_days > 60 and (age_to_days - age_from_days < 25 or age_in_months(age_to_days) % 1 > 0))
            as is_by_days
    from rates.bands
    join staging.banded_sources using (source)
    group by source, place, sex, subgroup, period, allows_curves, splits_later_months
    having count(*) > 1
)
select
    source, place, sex, subgroup, period, period_start, period_end, age, age_from_days, age_to_days,
    case when is_by_days then age_from_days / 30.4375 else age_in_months(age_from_days) end as from_months,
    case when is_by_days then age_to_days / 30.4375 else age_in_months(age_to_days) end as to_months,
    deaths, births, rate, allows_curves, splits_later_months
from rates.bands
join series using (source, place, sex, subgroup, period)
