-- A dimension is withheld whole where any of its groups has few stillbirths or early deaths in the sample, or where
-- few are in none of its groups. Merged levels of education overlap, so they are not added up.
with checked as (
    select
        *,
        is_small(sample_stillbirths) or is_small(sample_early_deaths) or is_small(sample_pregnancies) as is_few,
        (source, survey, category) in (
            select (source, survey, merged_into) from staging.survey_groups where merged_into is not null
        ) as is_merged
    from survey.perinatal
)
select * exclude (is_few, is_merged)
from checked
window whole as (partition by source, survey), part as (partition by source, survey, dimension)
qualify not bool_or(is_few) over part
    and not is_small(
        max(sample_stillbirths) over whole - sum(sample_stillbirths) filter (where not is_merged) over part
    )
    and not is_small(
        max(sample_early_deaths) over whole - sum(sample_early_deaths) filter (where not is_merged) over part
    )
