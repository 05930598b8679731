select source, place, period, heaping_index, heaping_class, early_deaths_reported, early_deaths_adjusted
from quality.heaping
where sex = 'total' and subgroup = 'all' and flag is null
    and place = coalesce($place, place) and source = coalesce($source, source)
order by heaping_index desc, source, place, period
