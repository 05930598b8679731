select source, place, indicator, from_year, to_year, annual_change_percent, turn_p_value from models.joinpoints
where list_contains($places, place) and status = 'ok'
order by source, from_year
