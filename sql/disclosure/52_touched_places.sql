-- The places in which anything is withheld, in any source, and the years.
select distinct place, left(period, 4)::integer as first_year,
    case when is_month(period) then left(period, 4) else right(period, 4) end::integer as last_year
from (select place, period from withheld_cells union select place, year from thin_years)
