select source, place, indicator, period, rate, target, projected_rate, status, flag from models.progress_2030
where list_contains($places, place) and status in ('met', 'on track', 'off track') and last_year >= 2015
qualify row_number() over (partition by place, indicator order by period_end desc, source) = 1
order by indicator
