-- Which formula lies behind a published rate. One match proves little, since formulas differ by about the rounding.
-- A formula is named where it matches this period, and the series makes it 50 times as likely as chance: all its
-- periods together, or a run of them, or a whole source that follows it. None is named for a modelled estimate.
-- The counts are the source's own; where it has none, those of another source for the same place and period.
-- grain: source, place, sex, subgroup, period and indicator
-- published_rate: the rate as published
-- best_method: the method behind it; null where none reproduces it, or chance is not ruled out
-- recomputed_rate: the rate by that method
-- closest_method: the best method, else the one that comes closest, whether or not it reproduces the rate
-- closest_rate: the rate by the closest method
-- conventional_rate: the conventional rate from the same counts
-- overstatement_percent: how far the published rate lies above the conventional one
-- counts_source: the source of the counts
-- is_reproduced: whether the closest method gives the printed digit, within 0.1%, if only by chance
-- status: ok, or why no method is named
with weighed as (
    -- The log likelihood ratio of a publisher who follows the formula nine times in ten, against chance.
    select *, case when is_match then ln(0.1 + 0.9 / chance) else ln(0.1) end as weight from staging.formula_matches
),
summed as (
    select
        *,
        sum(weight) over (partition by source, counts_source, place, sex, subgroup, indicator, method
            order by period_start, period_end rows between unbounded preceding and current row) as so_far,
        sum(weight) over series as of_series, count(*) over series as periods,
        bool_and(is_match) over series as always_matches,
        sum(weight) over whole_source as of_source,
        avg(case when is_match then 1 else 0 end) over whole_source as share_matched
    from weighed
    window
        series as (partition by source, counts_source, place, sex, subgroup, indicator, method),
        whole_source as (partition by source, counts_source, method)
),
judged as (
    select
        *,
        greatest(
            of_series,
            -- The best run that holds this period pays for having been picked.
            max(so_far) over (partition by source, counts_source, place, sex, subgroup, indicator, method
                order by period_start desc, period_end desc rows between unbounded preceding and current row)
            - min(so_far - weight) over (partition by source, counts_source, place, sex, subgroup, indicator, method
                order by period_start, period_end rows between unbounded preceding and current row)
            - ln(periods),
            case when always_matches and of_series > 1e-9 and share_matched >= 0.95 then of_source else of_series end
        ) as evidence
    from summed
),
named as (
    select *, is_match and not is_estimate and evidence > ln(50) as is_named from judged
)
select
    source, place, sex, subgroup, period, period_start, period_end, indicator, published_rate,
    case when is_named then method end as best_method, case when is_named then rate end as recomputed_rate,
    method as closest_method, rate as closest_rate, conventional_rate,
    100 * (published_rate / nullif(conventional_rate, 0) - 1) as overstatement_percent, counts_source,
    is_match as is_reproduced,
    case
        when is_named then 'ok'
        when is_estimate then 'a modelled estimate, which no formula lies behind'
        when is_match then 'a formula gives it, but chance is not ruled out'
        else 'no formula gives it'
    end as status
from named
-- Of the methods that the series supports, the best supported wins; of the others that give the digit, the simplest.
qualify row_number() over (
    partition by source, place, sex, subgroup, period, indicator
    order by not is_named, case when is_named then -round(of_series, 6) else 0 end, miss, position, counts_source
) = 1
