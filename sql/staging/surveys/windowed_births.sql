-- Each birth once for every window and every group that it belongs to, those of kept variables too.
-- `since_start` and `until_end` count the months from the birth to the window's two ends.
-- MICS's five-year tables have their own groups of the mother's age.
-- parameters: purpose, wanted, opens_at, closes_at
with windows as (
    select * from staging.survey_windows(purpose, wanted, opens_at, closes_at)
),
breakdowns as (
    select
        source, survey, opens, closes, dimension,
        case when dimension = 'mother_age' then purpose = 'five years' and programme = 'MICS' else is_merged end
            as is_wide
    from windows
    join survey.surveys using (source, survey)
    cross join (
        values
            ('total', false), ('sex', false), ('residence', false), ('region', false), ('education', false),
            ('education', true), ('wealth', false), ('mother_age', false), ('birth_order', false),
            ('birth_interval', false), ('birth_size', false)
    ) as listed (dimension, is_merged)
    where (dimension = by_what or (by_what = '*' and dimension <> 'birth_size'))
        and not (is_merged and purpose = 'differences')
),
grouped as (
    select
        source, survey, opens, closes, dimension,
        case dimension
            when 'total' then 'total'
            when 'sex' then sex
            when 'residence' then residence
            when 'region' then survey_region
            when 'education' then case when is_wide then education_group else education end
            when 'wealth' then wealth
            when 'mother_age' then mother_age_group(mother_age_months, is_wide)
            when 'birth_order' then birth_order
            when 'birth_interval' then birth_interval
            when 'birth_size' then birth_size
        end as category,
        birth_id, cluster, weight, interview_cmc, birth_cmc, age_at_death_months
    from staging.survey_births
    join breakdowns using (source, survey)
    union all
    select
        source, survey, opens, closes, dimension, category,
        birth_id, cluster, weight, interview_cmc, birth_cmc, age_at_death_months
    from staging.survey_births
    join core.birth_variables using (source, survey, birth_id)
    join windows using (source, survey)
    where by_what in ('*', dimension)
)
select
    source, survey, opens, closes, dimension, category, birth_id, cluster, weight, age_at_death_months as died_at,
    case when opens > 0 then opens else interview_cmc + opens end - birth_cmc as since_start,
    case when opens > 0 then least(closes, interview_cmc) else interview_cmc + closes end - birth_cmc as until_end,
    closes = 0 or closes >= interview_cmc as open_ended
from grouped
where category is not null
