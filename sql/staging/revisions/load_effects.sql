-- What a load must answer for before it is committed.
-- grain: load, effect and count
-- effect: far_fewer, not_addable, or replaced, whose old amount is the number of cells
select 'far_fewer' as effect, by_load, measure, place, period, old_amount, new_amount from staging.far_fewer
union all
select 'not_addable', by_load, measure, place, period, old_amount, new_amount from staging.not_addable
union all
select 'replaced', by_load, null, null, null, count(*), null from core.replaced_cells group by by_load
