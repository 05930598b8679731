select
    source, place, sex, subgroup, period, published_rate, best_method, recomputed_rate, conventional_rate,
    overstatement_percent, is_reproduced, is_reproduced and closest_method = 'conventional' as is_conventional,
    nullif(status, 'ok') as status
from compare.diagnosis
where counts_source = source and indicator = 'imr'
    and place = coalesce($place, place) and source = coalesce($source, source)
order by source, place, subgroup, sex, period
