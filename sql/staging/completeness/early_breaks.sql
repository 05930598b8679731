-- The years in which early deaths broke from a place's own past, and later deaths did not. A year is set against the
-- one before it, and three against the three before. Of breaks within five years of each other the clearest is kept,
-- and a fall before a rise, which may only be its end.
-- grain: source, place and year
-- stored: per source
-- in_year: the first year after the break
-- is_fall: true for a fall; false for a rise, which casts doubt on the years before
-- rate_before: the early rate before the break
-- rate_after: the early rate after it
-- later_before: the later rate before it
-- later_after: the later rate after it
-- short_period: the years that were compared on the low side of the break
-- missing_rate: the deaths per 1,000 births that those years lack
-- missing_rate_low: its lower 95% limit
-- missing_rate_high: its upper limit
-- registered_rate: their early and later deaths per 1,000 births
-- births: their births; null where there are only rates
with sides as (
    select
        here.source, here.place, here.early_age, here.in_year, years, near.in_year >= here.in_year as is_after,
        min(near.in_year) as first_year, max(near.in_year) as last_year, sum(near.size) / 1000 as thousands,
        sum_or_zero(true, near.births) as births, sum(near.early_rate * near.size) / 1000 as early,
        sum(near.later_rate * near.size) / 1000 as later
    from staging.early_series as here
    join staging.early_series as near
        on near.source = here.source and near.place = here.place and near.early_age = here.early_age
    cross join (values (1), (3)) as widths (years)
    where near.in_year between here.in_year - years and here.in_year + years - 1
    group by here.source, here.place, here.early_age, here.in_year, years, near.in_year >= here.in_year
),
-- Each pair of sides both ways round, as the side that may be short and the side that is taken for full.
pairs as (
    select
        short.*, full_side.early as full_early, full_side.later as full_later, full_side.thousands as full_thousands,
        ln((short.early + 0.5) / (full_side.early + 0.5) * full_side.thousands / short.thousands) as rate_step,
        ln((short.early + 0.5) / (full_side.early + 0.5) * full_side.later / short.later) as odds_step,
        1 / (short.early + 0.5) + 1 / (full_side.early + 0.5) as rate_variance,
        1 / short.later + 1 / full_side.later as later_variance,
        -- What real progress can do in that time.
        0.05 + 0.05 * short.years as drift,
        count(*) over (partition by short.source, short.place) as tries
    from sides as short
    join sides as full_side
        on full_side.source = short.source and full_side.place = short.place and full_side.early_age = short.early_age
            and full_side.in_year = short.in_year and full_side.years = short.years
            and full_side.is_after <> short.is_after
),
breaks as (
    select
        *, (rate_step + odds_step) / 2 as step, -(rate_step + drift) / sqrt(rate_variance) as z,
        -- The loss lies between the fall of the rate and that of its odds against later deaths, less some progress.
        1.96 * sqrt(rate_variance + later_variance / 4 + power((rate_step - odds_step) / 2, 2) + power(drift / 2, 2))
            as margin
    from pairs
    where greatest(rate_step, odds_step) < -0.22 - drift
        and rate_step + drift < -beyond_chance(tries) * sqrt(rate_variance)
        and odds_step + drift < -2 * sqrt(rate_variance + later_variance)
),
ranked as (
    select
        *, row_number() over (partition by source, place order by is_after desc, z desc, in_year, early_age, years) as turn
    from breaks
)
select
    source, place, early_age, in_year, is_after as is_fall,
    case when is_after then full_early / full_thousands else early / thousands end as rate_before,
    case when is_after then early / thousands else full_early / full_thousands end as rate_after,
    case when is_after then full_later / full_thousands else later / thousands end as later_before,
    case when is_after then later / thousands else full_later / full_thousands end as later_after,
    years_text(make_date(first_year, 1, 1), make_date(last_year, 12, 31)) as short_period,
    ((early + 0.5) * exp(-step) - early) / thousands as missing_rate,
    greatest(0, (early + 0.5) * exp(-step - margin) - early) / thousands as missing_rate_low,
    ((early + 0.5) * exp(-step + margin) - early) / thousands as missing_rate_high,
    (early + later) / thousands as registered_rate, births
from ranked
qualify turn = min(turn) over (partition by source, place order by in_year range between 5 preceding and 5 following)
