-- Each cluster's weighted stillbirths, deaths under 7 days and pregnancies of 7 months or more, by the groups of the
-- DHS Program's table 8.4. Twins count twice.
-- grain: source, survey, dimension, category and cluster
-- early_deaths: the deaths reported at 0 to 6 days
-- undated_deaths: the deaths in the first month whose day is not known
-- pregnancies: the live births and stillbirths
-- sample_stillbirths: the stillbirths, unweighted
-- sample_early_deaths: the early deaths, unweighted
-- sample_pregnancies: the pregnancies, unweighted
with grouped as (
    select
        source, survey, dimension,
        case dimension
            when 'total' then 'total'
            when 'mother_age' then mother_age_group(mother_age_months, false)
            when 'pregnancy_interval' then case
                when is_first_pregnancy then 'First pregnancy'
                when pregnancy_interval_months < 15 then '<15'
                when pregnancy_interval_months < 27 then '15-26'
                when pregnancy_interval_months < 39 then '27-38'
                when pregnancy_interval_months >= 39 then '39+'
            end
            when 'residence' then residence
            when 'region' then survey_region
            when 'education' then case when is_merged then merged_into else education end
            when 'wealth' then wealth
        end as category,
        cluster, weight, stillborn, age_at_death_months,
        case when reported_age_unit = 'days' then reported_age end as days
    from core.pregnancies
    left join (
        select source, survey, category as education, merged_into
        from staging.survey_groups
        where dimension = 'education'
    ) as merged using (source, survey, education)
    cross join (
        values
            ('total', false), ('mother_age', false), ('pregnancy_interval', false), ('residence', false),
            ('region', false), ('education', false), ('education', true), ('wealth', false)
    ) as listed (dimension, is_merged)
    where months_before between 0 and 59
)
select
    source, survey, dimension, category, cluster,
    sum_or_zero(stillborn, weight) as stillbirths, sum_or_zero(days < 7, weight) as early_deaths,
    sum_or_zero(age_at_death_months = 0 and days is null, weight) as undated_deaths, sum(weight) as pregnancies,
    count(*) filter (where stillborn) as sample_stillbirths, count(*) filter (where days < 7) as sample_early_deaths,
    count(*) as sample_pregnancies
from grouped
where category is not null
group by source, survey, dimension, category, cluster
