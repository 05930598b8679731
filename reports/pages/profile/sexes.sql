select source, place, period, boys_rate, girls_rate, direction from staging.sex_gaps
where list_contains($places, place)
qualify row_number() over (
    partition by place order by period is distinct from $period, period_end desc, direction = 'cannot tell', source
) = 1
