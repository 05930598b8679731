-- A published rate times the births gives the deaths, whichever source has those.
with implied as (
    select
        published.*, rate * births / 1000 as deaths, infant_deaths,
        case when indicator in ('imr', 'cmr', 'u5mr') then 1
            else coalesce(for_indicator(indicator, 3, 3, 2, 2, 1), 4) end as needed
    from core.published_rates as published
    left join (
        select place, sex, subgroup, period, max(births) as births, max(infant_deaths) as infant_deaths
        from rates.counts group by all
    ) using (place, sex, subgroup, period)
),
judged as (
    select
        *,
        bool_or(is_small(deaths) or (needed > 1 and is_small(infant_deaths - deaths))) over same_period as any_small
    from implied
    window same_period as (partition by place, left(period, 4))
)
select * exclude (deaths, infant_deaths, needed, any_small)
from judged
where (not any_small or (needed = 1 and family_of(sex, subgroup, period).splits = 0 and not is_small(deaths)))
    and not exists (
        select 1 from period_detail
        where period_detail.place = judged.place and detail < needed
            and family.splits & family_of(sex, subgroup, period).splits = family.splits
            and left(family.years, 4) <= year(period_end)::varchar and right(family.years, 4) >= left(period, 4)
    )
