-- Deaths by underlying cause, in each list of core.cause_lists and as the source gave them. Subtotals stand beside
-- their parts: add up only the rows with is_finest, or sum bi.fact_causes. A cause with no deaths may have no row.
-- grain: source, place, sex, subgroup, period, list, code, indicator and method
-- list: nchs130, brazil_avoidable, icd_chapter, as_published, or the name of your own
-- code: what the cause is known by in its list; unmatched for the deaths in none; for as_published, the source's label
-- cause: its name
-- parent: the code of the subtotal that it is part of
-- position: the order in which to show it; as_published is in the order of its labels
-- is_finest: true for the causes that never overlap within their list
-- indicator: enmr, lnmr, nmr, pnmr or imr
-- method: conventional for the period's deaths; cohort for the deaths among its births
-- deaths: the deaths; null where they are all hidden, and too few where the flag says "at least"
-- share: their share, from 0 to 1, of the deaths of all causes; null where the source lacks those
-- rate: deaths per 1,000 live births; null where the source has no births
-- rate_low: the lower 95% limit, by Byar's approximation
-- rate_high: the upper limit
-- rank: its place among the list's rankable causes, by deaths; ties share one. Null for other causes, and where the
--   source's groups are too coarse to tell
with totalled as (
    select
        sums.*, births,
        coalesce(
            for_indicator(indicator, early_deaths, late_deaths, neonatal_deaths, postneonatal_deaths, infant_deaths),
            case when from_records and not any_hidden then listed_deaths end
        ) as all_deaths,
        is_rankable and deaths > coalesce(most_unranked, 0) as is_ranked,
        nullif(regexp_extract(whole.flag, '(births borrowed [^;]*)', 1), '') as births_flag
    from staging.cause_sums as sums
    left join staging.yearly_counts as whole using (source, place, sex, subgroup, period, method)
)
select
    source, place, sex, subgroup, period, first_day_of(period) as period_start, last_day_of(period) as period_end, list,
    code, cause, parent,
    cast(coalesce(position, case when list = 'as_published' then row_number() over (
        partition by source, place, sex, subgroup, period, indicator, method, list order by code
    ) else 9999 end) as integer) as position,
    is_finest, indicator, method, deaths, deaths / nullif(all_deaths, 0) as share,
    per_thousand(deaths, births) as rate, per_thousand(poisson_low(deaths), births) as rate_low,
    per_thousand(poisson_high(deaths), births) as rate_high,
    cast(case when is_ranked then rank() over (
        partition by source, place, sex, subgroup, period, indicator, method, list
        order by case when is_ranked then round(deaths, 6) else 0 end desc
    ) end as integer) as rank,
    nullif(concat_ws(
        '; ',
        case
            when deaths is null then 'its deaths are hidden or missing'
            when may_lack then 'at least: some of its deaths may be in cells that are hidden or too coarse'
        end,
        case
            when is_tangled then 'the causes overlap, so they cannot be added up'
            when all_deaths is null then 'no share: the source has no count of all causes'
            when all_deaths - listed_deaths > greatest(0.5, 0.001 * all_deaths) and not from_records and not may_lack
                then case when list = 'as_published' then '' else 'at least: ' end
                    || case when any_hidden then 'some'
                        else tenths_text(100 - 100 * listed_deaths / all_deaths) || '%' end
                    || ' of all deaths are in hidden or unlisted causes'
        end,
        case when is_ranked and bool_or(is_rankable and may_lack)
            over (partition by source, place, sex, subgroup, period, indicator, method, list)
            then 'ranked by the deaths that are shown' end,
        case when deaths is not null and coalesce(births, 0) = 0 then 'no rate: the source has no births' end,
        count_flag(deaths, births), flag, births_flag
    ), '') as flag
from totalled
