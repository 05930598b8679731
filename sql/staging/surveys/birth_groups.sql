-- Each birth once for every group that it belongs to, those of kept variables too.
-- grain: birth, dimension and category
-- publish: no
with dimensions as (
    select * from (
        values
            ('total', 1), ('sex', 1), ('residence', 1), ('region', 1), ('education', 1), ('education', 2),
            ('wealth', 1),
            ('mother_age', 1), ('birth_order', 1), ('birth_interval', 1), ('birth_size', 1)
    ) as listed (dimension, variant)
)
select
    source, survey, dimension,
    case dimension
        when 'total' then 'total'
        when 'sex' then sex
        when 'residence' then residence
        when 'region' then survey_region
        when 'education' then case when variant = 1 then education else education_group end
        when 'wealth' then wealth
        when 'mother_age' then mother_age
        when 'birth_order' then birth_order
        when 'birth_interval' then birth_interval
        when 'birth_size' then birth_size
    end as category,
    cluster, weight, interview_cmc, birth_cmc, age_at_death_months
from staging.survey_births
cross join dimensions
union all
select source, survey, dimension, category, cluster, weight, interview_cmc, birth_cmc, age_at_death_months
from staging.survey_births
join core.birth_variables using (source, survey, birth_id)
