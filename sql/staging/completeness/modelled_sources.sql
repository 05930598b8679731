-- The sources of modelled estimates: UN IGME's as it, UNICEF or the World Bank publish them, and any other whose
-- rates come with uncertainty bounds and without counts.
-- grain: source
-- stored: per source
with agencies as (
    select distinct source from core.loads
    where format = 'worldbank' or (format in ('igme', 'unicef') and source like '%' || format)
),
published as (
    select source, 2 * count(rate_low) > count(rate) as has_bounds
    from core.published_rates
    where subgroup = 'all'
    group by source
)
select source
from published
join core.sources using (source)
where (has_bounds or source in (select source from agencies)) and holds = 'published rates'
