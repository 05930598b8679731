-- The births that can enter a rate, with the groups of the DHS tables. Twins share the first twin's birth order.
-- grain: birth
-- publish: no
-- birth_order: the birth's order, grouped
-- birth_interval: the time since the previous birth
-- education_group: Secondary or higher, for the levels that the reports join
select
    source, survey, birth_id, cluster, weight, interview_cmc, birth_cmc,
    case when not alive then age_at_death_months end as age_at_death_months,
    nullif(sex, 'unknown') as sex,
    residence, survey_region, education, wealth, birth_size,
    education_group, mother_age_months,
    case
        when birth_order - greatest(coalesce(multiple_birth_order, 0) - 1, 0) <= 1 then '1'
        when birth_order - greatest(coalesce(multiple_birth_order, 0) - 1, 0) <= 3 then '2-3'
        when birth_order - greatest(coalesce(multiple_birth_order, 0) - 1, 0) <= 6 then '4-6'
        when birth_order is not null then '7+'
    end as birth_order,
    case
        when preceding_interval_months < 24 then '<2 years'
        when preceding_interval_months < 36 then '2 years'
        when preceding_interval_months < 48 then '3 years'
        when preceding_interval_months >= 48 then '4+ years'
    end as birth_interval
from core.birth_histories
left join (
    select source, survey, category as education, merged_into as education_group
    from staging.survey_groups
    where dimension = 'education'
) as merged using (source, survey, education)
where alive or age_at_death_months is not null
