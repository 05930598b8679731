-- The months in which a rate is highest and lowest.
-- grain: source, place, sex, subgroup, indicator and method
-- highest_month: the month with the highest seasonal index; 1 for January
-- highest_percent: how far it lies above its year, in per cent
-- lowest_month: the month with the lowest
-- lowest_percent: how far it lies above its year, which is negative
-- is_clear: whether the two differ by more than chance. The highest and lowest of twelve lie 4.6 standard errors apart
--     once in 20, which is 1.2 times their two margins
with ranked as (
    select
        *,
        row_number() over (
            partition by source, place, sex, subgroup, indicator, method order by round(seasonal_index, 9), month
        ) as turn,
        count(*) over (partition by source, place, sex, subgroup, indicator, method) as months
    from cohort.seasonality
)
select
    source, place, sex, subgroup, indicator, method,
    top.month as highest_month, top.seasonal_index - 100 as highest_percent,
    bottom.month as lowest_month, bottom.seasonal_index - 100 as lowest_percent,
    coalesce(
        top.seasonal_index - bottom.seasonal_index
            >= 1.2 * (top.seasonal_index - top.index_low + bottom.index_high - bottom.seasonal_index),
        false
    ) as is_clear
from ranked as top
join ranked as bottom using (source, place, sex, subgroup, indicator, method)
where top.turn = top.months and bottom.turn = 1 and top.index_low is not null
