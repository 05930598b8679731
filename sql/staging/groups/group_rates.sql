-- staging.group_counts with a row for each indicator that a dimension has, and the dimension's totals beside it.
-- grain: source, place, sex, period, method, dimension, group and indicator
-- all_deaths: the deaths of all groups, as stated, else as summed where they are all there
-- all_births: the same for the denominator
-- holds_all_deaths: whether the finest groups are known to hold all the deaths, so that one with no row is zero
-- holds_all_births: the same for the denominator
-- unknown_share: the share of the deaths whose group is unknown, or that are in none of the groups
-- unknown_births_share: the same for the denominator
-- dimension_flag: what to know of the whole dimension
-- denominator: the live births, and the stillbirths too where the indicator counts them
-- all_live_births: the live births of all groups, as stated
with spread as (
    select
        source, place, sex, groups.subgroup, period, method, dimension, group_key, category, from_value, to_value,
        is_finest, indicator, groups.births, births_from_records, groups.definition, groups.flag,
        deaths_from_records and not is_of_total_births(indicator) as deaths_from_records,
        is_finest and category <> 'unknown' as is_known, age_flag(indicator, groups.neonatal_days, 0, 0) as age_warning,
        for_indicator_of_seven(indicator, groups.early_deaths, groups.late_deaths, groups.neonatal_deaths,
            groups.postneonatal_deaths, groups.infant_deaths, groups.stillbirths, groups.perinatal_deaths) as deaths,
        births_for(indicator, groups.births, groups.stillbirths) as denominator,
        for_indicator_of_seven(indicator, whole.early_deaths, whole.late_deaths, whole.neonatal_deaths,
            whole.postneonatal_deaths, whole.infant_deaths, whole.stillbirths, whole.perinatal_deaths) as stated_deaths,
        births_for(indicator, whole.births, whole.stillbirths) as stated_births, whole.births as all_live_births
    from staging.group_counts as groups
    left join (select * from staging.yearly_counts where subgroup = 'all') as whole
        using (source, place, sex, period, method)
    cross join reference.indicators
    where indicator not in ('cmr', 'u5mr')
),
summed as (
    select
        spread.*,
        count(deaths) over same_dimension > 0 as has_deaths,
        count(case when is_known then 1 end) over same_dimension as groups,
        count(case when is_known and deaths is null then 1 end) over same_dimension = 0 as no_deaths_hidden,
        count(case when is_known and denominator is null then 1 end) over same_dimension = 0 as no_births_hidden,
        bool_or(category = 'unknown') over same_dimension as has_unknown,
        coalesce(sum(case when is_known then deaths end) over same_dimension, 0) as known_deaths,
        coalesce(sum(case when is_known then denominator end) over same_dimension, 0) as known_births,
        max(case when category = 'unknown' then deaths end) over same_dimension as unknown_deaths,
        max(case when category = 'unknown' then denominator end) over same_dimension as unknown_births,
        coalesce(
            sum(case when is_finest then to_value - from_value end) over same_dimension
                = max(to_value) over same_dimension - min(from_value) over same_dimension
                and min(from_value) over same_dimension <= lowest and max(to_value) over same_dimension >= highest,
            count(case when is_known then 1 end) over same_dimension > 1
        ) as is_exhaustive
    from spread
    left join reference.banded_dimensions using (dimension)
    window same_dimension as (partition by source, place, sex, period, method, dimension, indicator)
),
-- With no total, the groups are taken for all if they come from records, or have one for the unknown.
totalled as (
    select
        *,
        coalesce(stated_deaths, case
            when no_deaths_hidden and (deaths_from_records or is_exhaustive)
                then known_deaths + case when deaths_from_records and not has_unknown then 0 else unknown_deaths end
        end) as all_deaths,
        coalesce(stated_births, case
            when no_births_hidden and (births_from_records or is_exhaustive)
                then known_births + case when births_from_records and not has_unknown then 0 else unknown_births end
        end) as all_births
    from summed
    where has_deaths
),
shared as (
    select
        *,
        unplaced_share(unknown_deaths, has_unknown, known_deaths, all_deaths, groups,
            no_deaths_hidden and (is_exhaustive or deaths_from_records)) as unknown_share,
        unplaced_share(unknown_births, has_unknown, known_births, all_births, groups,
            no_births_hidden and (is_exhaustive or births_from_records)) as unknown_births_share
    from totalled
)
select
    source, place, sex, subgroup, period, method, dimension, group_key, category, from_value, to_value, is_finest,
    indicator, deaths, births, denominator, all_deaths, all_births, all_live_births, definition,
    coalesce(is_rounding(all_deaths - known_deaths - coalesce(unknown_deaths, 0), all_deaths, groups), false)
        as holds_all_deaths,
    coalesce(is_rounding(all_births - known_births - coalesce(unknown_births, 0), all_births, groups), false)
        as holds_all_births,
    unknown_share, unknown_births_share, flag,
    nullif(concat_ws(
        '; ',
        case when linked.source is null and indicator <> 'stillbirth' and known_births > 0
            then 'not linked: a death and its birth may be in different groups' end,
        case
            when unknown_share > 0.05 and unknown_births_share > 0.05
                then case when unknown_share >= unknown_births_share then 'too low: ' else 'too high: ' end
                    || whole_text(100 * unknown_share) || '% of the deaths and ' || whole_text(100 * unknown_births_share)
                    || '% of the births are of unknown group'
            when unknown_share > 0.05
                then 'too low: ' || whole_text(100 * unknown_share) || '% of the deaths are of unknown group'
            when unknown_births_share > 0.05
                then 'too high: ' || whole_text(100 * unknown_births_share) || '% of the births are of unknown group'
        end,
        age_warning, case when is_of_total_births(indicator) then definition_flag(definition) end
    ), '') as dimension_flag
from shared
left join staging.linked_sources as linked using (source, dimension)
