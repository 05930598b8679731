select age_text(age_from_days, age_to_days) as age, members, r, r_low, r_high, r_p_value, slope, slope_sd
from models.panel_statistics
where panel = $panel and sex = $sex and (period in ('all', $period) or panel = 'dellaportas' and mean_x = $mean_x)
order by age_from_days
