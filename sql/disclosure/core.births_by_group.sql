select source, place, period, period_start, period_end, dimension, category, from_value, to_value, amount as births
from shown_breakdowns
where measure = 'births'
