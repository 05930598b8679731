select bands.*
from rates.bands
left join period_detail on period_detail.source = bands.source and period_detail.place = bands.place
    and family = family_of(sex, subgroup, period)
where coalesce(detail, 4) = 4
