-- For each place, the period that most sources share, and in it the two sources that lie furthest apart.
-- A null argument narrows nothing.
-- parameters: only_source, only_place, only_period
with pairs as (
    select
        *,
        count(distinct source) over (partition by place, sex, subgroup, indicator, period_start, period_end) as sources
    from compare.sources
    where place = coalesce(only_place, place) and coalesce(only_source, source) in (source, other_source)
        and period = coalesce(only_period, period)
),
widest as (
    select
        place, sex, subgroup, indicator, period, period_start, source, other_source, rate, other_rate, difference,
        deaths_difference, 100 * difference / nullif(other_rate, 0) as gap_percent, explanation, sources
    from pairs
    qualify row_number() over (
        partition by place
        order by subgroup <> 'all', sex <> 'total', indicator <> 'imr', indicator <> 'nmr', sources desc,
            case when sources > 2 then difference end desc, period_end desc, difference desc, source, other_source
    ) = 1
)
select *, median(gap_percent) over () as median_gap_percent from widest
