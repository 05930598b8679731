select *
from staging.regional_levels(
    $indicator, $is_survey, case when $is_survey then $only_source else $collection end, $only_place
)
order by region = 'all', median desc, region
