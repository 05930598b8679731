select *
from core.published_rates as published
where not exists (
    select 1 from withheld_rates as gone
    where gone.source = published.source and gone.place = published.place and gone.sex = published.sex
        and gone.subgroup = published.subgroup and gone.period = published.period
        and gone.indicator is not distinct from published.indicator
        and gone.age_from_days is not distinct from published.age_from_days
        and gone.age_to_days is not distinct from published.age_to_days
)
    and not exists (
        select 1 from withheld_stillbirths as gone
        where gone.place = published.place and gone.sex = published.sex and gone.subgroup = published.subgroup
            and gone.period = published.period
            and (indicator = 'perinatal' or (indicator = 'stillbirth' and has_stillbirths_withheld))
    )
