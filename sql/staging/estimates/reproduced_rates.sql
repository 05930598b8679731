-- The published rates that are the conventional rates of their own source's counts.
-- grain: source, place, sex, subgroup, period and indicator
-- stored: per source
-- is_conventional: always true
select source, place, sex, subgroup, period, indicator, true as is_conventional
from compare.diagnosis
where counts_source = source and closest_method = 'conventional' and is_reproduced
