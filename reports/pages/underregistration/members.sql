select 'Panel members' as series, anchor_rate as x, sum(rate) as y from models.panel_points
where panel = $panel and sex = $sex and panel_period in ('all', $period) and age_to_days <= $age_to_days
    and (place, period) <> ($place, $period)
group by place, period, anchor_rate
order by x, y
