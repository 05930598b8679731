-- Each part beside each parent that it may be summed into.
-- grain: source, place and parent
-- parent: the place that it is summed into
-- totals: the source that the parent goes under
select source, place, totals_of(source) as totals, state as parent from staging.parent_parts where is_town
union all
select source, place, totals_of(source), country from staging.parent_parts where country is not null
