select
    period, sex, registered_imr, first_week_corrected_imr, corrected_imr, first_week_missing_deaths, net_missing_deaths
from models.corrected_imr
where panel = $panel and source = $source and place = $place and subgroup = $subgroup
order by period, sex desc
