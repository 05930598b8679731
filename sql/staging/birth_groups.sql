-- Each birth once for every group that it belongs to, those of kept variables too.
-- grain: birth, dimension and category
-- publish: no
select source, survey, 'total' as dimension, 'total' as category, cluster, weight, interview_cmc, birth_cmc,
    age_at_death_months from staging.survey_births
union all
select source, survey, 'sex', sex, cluster, weight, interview_cmc, birth_cmc, age_at_death_months
from staging.survey_births
union all
select source, survey, 'residence', residence, cluster, weight, interview_cmc, birth_cmc, age_at_death_months
from staging.survey_births
union all
select source, survey, 'region', survey_region, cluster, weight, interview_cmc, birth_cmc, age_at_death_months
from staging.survey_births
union all
select source, survey, 'education', education, cluster, weight, interview_cmc, birth_cmc, age_at_death_months
from staging.survey_births
union all
select source, survey, 'education', education_group, cluster, weight, interview_cmc, birth_cmc, age_at_death_months
from staging.survey_births
union all
select source, survey, 'wealth', wealth, cluster, weight, interview_cmc, birth_cmc, age_at_death_months
from staging.survey_births
union all
select source, survey, 'mother_age', mother_age, cluster, weight, interview_cmc, birth_cmc, age_at_death_months
from staging.survey_births
union all
select source, survey, 'birth_order', birth_order, cluster, weight, interview_cmc, birth_cmc, age_at_death_months
from staging.survey_births
union all
select source, survey, 'birth_interval', birth_interval, cluster, weight, interview_cmc, birth_cmc, age_at_death_months
from staging.survey_births
union all
select source, survey, 'birth_size', birth_size, cluster, weight, interview_cmc, birth_cmc, age_at_death_months
from staging.survey_births
union all
select source, survey, dimension, category, cluster, weight, interview_cmc, birth_cmc, age_at_death_months
from staging.survey_births
join core.birth_variables using (source, survey, birth_id)
