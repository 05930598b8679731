-- The findings by kind of check. A check that the data do not allow is not a check passed.
-- grain: source, place and kind of check
-- checks: the kind of check
-- verdict: error, warning, passed or not checked
-- findings: the errors and warnings
-- position: the order in which to show it
with kinds as (
    select * from (
        values ('Files and totals', 1), ('Early deaths', 2), ('Age pattern', 3), ('Heaping', 4), ('Sex ratios', 5),
        ('Year to year', 6), ('Published rates', 7), ('Surveys and estimates', 8),
        ('Causes and weights', 9)
    ) as listed (checks, position)
),
possible as (
    select source, place, 1 as position from core.places
    union
    select source, place, 2 from staging.age_splits
    left join staging.published_sizes using (source, place, sex, subgroup, period)
    where likely_deaths(sample_size, imr, likely_births, 20) >= 20
    union select source, place, 2 from staging.band_shares where first_day + first_week > 0 and sample_deaths >= 20
    union select source, place, 3 from models.age_pattern where to_months between 3.1 and 6.1 and density > 0
    union select source, place, 4 from quality.heaping where flag is null
    union
    select source, place, 5 from (
        select source, place, sex from staging.main_rates where method <> 'survey'
        union all select source, place, sex from rates.age_zero
    ) as rated
    where sex <> 'total' group by source, place having count(distinct sex) = 2
    union
    select source, place, 5 from rates.counts
    where births > 0 and sex <> 'total' group by source, place having count(distinct sex) = 2
    union select source, place, 6 from survey.surveys
    union select source, place, 6 from staging.early_series
    union
    select source, place, 6 from staging.main_rates
    where method = 'conventional' and indicator = 'imr' and is_year(period)
    group by source, place having count(distinct period) > 1
    union select source, place, 7 from compare.diagnosis where counts_source = source
    union select source, place, 8 from staging.against_estimates where is_telling
    union select source, place, 9 from staging.cause_cells where codes is not null
    union select source, place, 9 from staging.group_counts where dimension = 'birthweight'
),
found as (
    select
        places.source, places.place, severity,
        case
            when is_about_age_pattern(rule) or rule in ('few_smallest_babies', 'few_stillbirths') then 2
            when rule in ('mortality_rises_with_age', 'unknown_age') then 3
            when rule like 'heaping%' then 4
            when rule like '%sex_ratio%' then 5
            when rule in ('rate_jump', 'birth_displacement', 'lexis_break', 'early_deaths_break') then 6
            when rule like 'published%' then 7
            when rule in ('far_below_estimates', 'surveys_disagree') then 8
            when rule in ('ill_defined_causes', 'unknown_birthweights') then 9
            else 1
        end as position
    from quality.finding_details as finding
    join core.places on places.source = finding.source and places.place = finding.place
    where severity <> 'note'
    union all
    select source, places.place, severity, 1
    from quality.finding_details as finding
    join core.places using (source)
    -- What was not loaded is no fault of what was.
    where severity <> 'note' and finding.place is null and rule not in ('figures_left_out', 'table_left_out')
)
select
    source, place, checks, position, count(severity) as findings,
    coalesce(min(severity),
        case when bool_or(possible.position is not null) then 'passed' else 'not checked' end) as verdict
from core.places
cross join kinds
left join possible using (source, place, position)
left join found using (source, place, position)
group by source, place, checks, position
