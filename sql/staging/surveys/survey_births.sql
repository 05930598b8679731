-- The births that can enter a rate, with the groups of the DHS tables. Twins share the first twin's birth order.
-- grain: birth
-- publish: no
-- mother_age: the mother's age at the birth
-- birth_order: the birth's order, grouped
-- birth_interval: the time since the previous birth
-- education_group: Secondary or higher, for the two levels that the DHS tables join
select
    source, survey, birth_id, cluster, weight, interview_cmc, birth_cmc,
    case when not alive then age_at_death_months end as age_at_death_months,
    nullif(sex, 'unknown') as sex,
    residence, survey_region, education, wealth, birth_size,
    case when lower(education) in ('secondary', 'higher', 'more than secondary')
        then 'Secondary or higher' end as education_group,
    case
        when mother_age_months < 240 then '<20'
        when mother_age_months < 360 then '20-29'
        when mother_age_months < 480 then '30-39'
        when mother_age_months >= 480 then '40-49'
    end as mother_age,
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
where alive or age_at_death_months is not null
