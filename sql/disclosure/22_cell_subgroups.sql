-- What a reader knows of each table's subgroups: the kind of each, and its band if it is a range of numbers.
select
    table_of(source) as counts_table, subgroup, min(dimension) as dimension, min(coalesce(band_unit, '')) as band_unit,
    min(band_low) as band_low, min(band_high) as band_high
from staging.subgroup_labels
group by all
