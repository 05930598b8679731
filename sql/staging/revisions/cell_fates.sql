-- What later loads have made of the cells of tables, and of the births of records. A cell with no row stands as loaded.
-- grain: load, cell and fate
-- stored: per source
-- fate: replaced by the same cell; retired, as of another version; added to the same cell of a later load; absorbed
--   in a total that was added to; lost, as it could be added to nothing; raised, and standing at its new amount;
--   summed, for a total that stands for the cells of two loads that are split in different ways; or
--   compared, for a total that two versions give in different ways, which is no cell
-- by_load: the load that did it
-- old_amount: the count before
-- new_amount: the count after
with plain as (
    select
        source, place, measure, sex, subgroup, period, month_unknown, birth_period, cause, age_from_days, age_to_days,
        load_id, 'replaced' as fate, lead(load_id) over same_cell as by_load,
        amount as old_amount, lead(amount) over same_cell as new_amount
    from staging.shared_cells
    where is_plain
    window same_cell as (
        partition by source, place, measure, sex, subgroup, period, month_unknown, birth_period, cause, age_from_days,
            age_to_days
        order by load_id
    )
),
blocks as (
    select
        source, place,
        list({
            'measure': measure, 'sex': sex, 'subgroup': subgroup, 'period': period, 'birth_period': birth_period,
            'cause': cause, 'age_from_days': age_from_days, 'age_to_days': age_to_days, 'amount': amount,
            'load_id': load_id, 'month_unknown': month_unknown, 'adds': adds
        }) as cells
    from staging.shared_cells
    where not is_plain
    group by source, place, block
),
settled as (select source, place, unnest(settle_loads(cells)) as cell from blocks)
select * from plain where by_load is not null
union all
select
    source, place, cell.measure, cell.sex, cell.subgroup, cell.period, cell.month_unknown, cell.birth_period, cell.cause,
    cell.age_from_days, cell.age_to_days, cell.load_id, cell.fate, cell.by_load, cell.old_amount, cell.new_amount
from settled
