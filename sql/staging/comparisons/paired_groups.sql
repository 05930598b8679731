-- The groups of every place and period beside those of one other, in the bands that the two have in common. A band in
-- which either has no births joins the next. The unknown also take in whatever is hidden on either side, or is left
-- over by the groups. Give null for the last three to pair all.
-- parameters: by_dimension, with_source, with_place, with_period, of_source, of_place, of_period
with chosen as (
    select * from staging.group_rates
    where is_finest and lower(dimension) = lower(by_dimension)
),
own as (
    select * from chosen
    where of_source is null or (source = of_source and place = of_place and period = cast(of_period as varchar))
),
other as (
    select * from chosen
    where source = with_source and place = with_place and period = cast(with_period as varchar)
    qualify method = max(method) over (partition by sex, indicator)
),
cells as (
    select
        source, place, sex, period, method, indicator, true as is_own, dimension, group_key, category, from_value,
        to_value, deaths, denominator, all_deaths, all_births, holds_all_deaths and holds_all_births as holds_all,
        dimension_flag
    from own
    join (select distinct sex, indicator from other) as offered using (sex, indicator)
    union all
    select
        wanted.source, wanted.place, sex, wanted.period, wanted.method, indicator, false, dimension, group_key,
        category,
        from_value, to_value, deaths, denominator, all_deaths, all_births, holds_all_deaths and holds_all_births,
        dimension_flag
    from other
    join (select distinct source, place, sex, period, method, indicator from own) as wanted using (sex, indicator)
),
started as (
    select
        *,
        case when from_value >= coalesce(max(to_value) over (
            partition by source, place, sex, period, method, indicator
            order by from_value, to_value desc, is_own, group_key
            rows between unbounded preceding and 1 preceding
        ), 0) then from_value end as starts_at,
        bool_or(is_own and holds_all) over same_pair as own_holds_all,
        bool_or(not is_own and holds_all) over same_pair as other_holds_all
    from cells
    window same_pair as (partition by source, place, sex, period, method, indicator)
),
placed as (
    select
        *,
        case when from_value is not null
            then max(starts_at)
                over (partition by source, place, sex, period, method, indicator order by from_value) end
            as common_from
    from started
),
common as (
    select
        source, place, sex, period, method, indicator, dimension, common_from as from_value, max(to_value) as to_value,
        min(category) as category, sum_or_zero(is_own, deaths) as deaths, sum_or_zero(is_own, denominator) as births,
        sum_or_zero(not is_own, deaths) as other_deaths, sum_or_zero(not is_own, denominator) as other_births,
        -- A side lacks a group, rather than has none in it, unless its groups hold all.
        (own_holds_all or coalesce(sum(to_value - from_value) filter (where is_own) >= max(to_value) - common_from
            or (min(from_value) filter (where is_own) = common_from and max(to_value) = 100000), bool_or(is_own)))
        and (other_holds_all or coalesce(sum(to_value - from_value) filter (where not is_own) >= max(to_value) - common_from
            or (min(from_value) filter (where not is_own) = common_from and max(to_value) = 100000),
            bool_or(not is_own)))
            as is_on_both,
        max(all_deaths) filter (where is_own and not holds_all) as all_deaths,
        max(all_births) filter (where is_own and not holds_all) as all_births,
        max(all_deaths) filter (where not is_own and not holds_all) as other_all_deaths,
        max(all_births) filter (where not is_own and not holds_all) as other_all_births,
        sum(deaths) filter (where is_own) as shown_deaths, sum(denominator) filter (where is_own) as shown_births,
        sum(deaths) filter (where not is_own) as other_shown_deaths,
        sum(denominator) filter (where not is_own) as other_shown_births,
        max(dimension_flag) filter (where is_own) as flag, max(dimension_flag) filter (where not is_own) as other_flag
    from placed
    group by
        source, place, sex, period, method, indicator, dimension, own_holds_all, other_holds_all, common_from,
        case when common_from is null then group_key end
),
judged as (
    select
        *, category <> 'unknown' and is_on_both and deaths + births + other_deaths + other_births is not null
            as is_usable
    from common
),
-- Bands are numbered by how many with births on both sides come before them.
numbered as (
    select
        *,
        case
            when not is_usable then 'unknown'
            when from_value is null then category
            else cast(least(
                count(case when is_usable and births > 0 and other_births > 0 then from_value end) over (
                    partition by source, place, sex, period, method, indicator order by from_value, category
                    rows between unbounded preceding and 1 preceding
                ),
                count(case when is_usable and births > 0 and other_births > 0 then from_value end)
                    over (partition by source, place, sex, period, method, indicator) - 1
            ) as varchar)
        end as merged_key
    from judged
),
-- One more row for each pair has what its groups leave of the totals.
with_left_over as (
    select
        source, place, sex, period, method, indicator, dimension, merged_key, from_value, to_value, shown_deaths,
        shown_births, other_shown_deaths, other_shown_births,
        merged_key = 'unknown' and category <> 'unknown' as is_pooled,
        flag, other_flag
    from numbered
    union all
    select
        source, place, sex, period, method, indicator, dimension, 'unknown', null, null,
        greatest(0, max(all_deaths) - sum(shown_deaths)), greatest(0, max(all_births) - sum(shown_births)),
        greatest(0, max(other_all_deaths) - sum(other_shown_deaths)),
        greatest(0, max(other_all_births) - sum(other_shown_births)), false, null, null
    from numbered
    group by source, place, sex, period, method, indicator, dimension
),
merged as (
    select
        source, place, sex, period, method, indicator, dimension, merged_key,
        case when merged_key <> 'unknown' then min(from_value) end as from_value,
        case when merged_key <> 'unknown' then max(to_value) end as to_value,
        coalesce(sum(shown_deaths), 0) as deaths, coalesce(sum(shown_births), 0) as births,
        coalesce(sum(other_shown_deaths), 0) as other_deaths, coalesce(sum(other_shown_births), 0) as other_births,
        bool_or(is_pooled) as is_pooled, max(flag) as flag, max(other_flag) as other_flag
    from with_left_over
    group by source, place, sex, period, method, indicator, dimension, merged_key
)
select
    source, place, sex, period, method, indicator, dimension,
    coalesce(band_text(from_value, to_value, unit), merged_key) as category, from_value,
    nullif(to_value, 100000) as to_value, deaths, births, other_deaths, other_births,
    births / nullif(sum(births) over same_pair, 0) as share,
    other_births / nullif(sum(other_births) over same_pair, 0) as other_share,
    sum(births) over same_pair as all_births, sum(other_births) over same_pair as other_all_births,
    join_flags(
        case when bool_or(is_pooled) over same_pair
            then 'groups that are hidden or missing on either side are counted as unknown' end,
        max(flag) over same_pair
    ) as flag,
    max(other_flag) over same_pair as other_flag
from merged
left join reference.banded_dimensions using (dimension)
where deaths + births + other_deaths + other_births > 0
window same_pair as (partition by source, place, sex, period, method, indicator)
