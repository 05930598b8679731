-- The sources whose tables state a total of the sexes, or a year, beside its parts.
-- grain: source
-- stored: per source
with cells as (
    select source, sex, period, month_unknown from core.births
    union all
    select source, sex, period, month_unknown from core.deaths where not sparse
)
select source
from cells
group by source
having (bool_or(sex = 'total') and bool_or(sex <> 'total'))
    or (bool_or(is_year(period) and not month_unknown) and bool_or(is_month(period)))
