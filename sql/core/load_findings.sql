-- What the loaders found wrong in the files whose data are still in use.
-- grain: finding
-- stored: per source
with in_use as (
    select load_id from core.births
    union select load_id from core.deaths
    union select load_id from core.stillbirths
    union select load_id from core.population
    union select load_id from core.published_rates
    union select load_id from staging.survey_loads
    union select load_id from staging.loaded_deaths where sparse and by_load is null
    union select load_id from staging.cell_fates where fate in ('added to', 'absorbed')
)
select source, place, period, rule, severity, message, load_id
from raw.load_findings
where load_id in (select load_id from in_use)
