-- A year whose conventional rate is more than 3% from the rate that allows for the swing in births.
-- stored: per source
select
    source, place, sex, subgroup, period, 'note' as severity,
    'Births changed so fast that the conventional infant rate of ' || hundredths_text(usual.rate) || ' is '
    || tenths_text(abs(100 * (usual.rate / better.rate - 1))) || '% '
    || case when usual.rate > better.rate then 'above' else 'below' end
    || ' the ' || better.method || ' rate of ' || hundredths_text(better.rate)
    || ', which is the one to quote.' as message
from staging.main_rates as usual
join staging.other_period_rates as better using (source, place, sex, subgroup, period, indicator)
where indicator = 'imr' and sex = 'total' and usual.method = 'conventional' and better.method in ('adjusted', 'lexis')
    and usual.deaths >= 100
qualify row_number() over (partition by source, place, subgroup, period order by better.method) = 1
    and abs(usual.rate - better.rate) > 0.03 * better.rate
