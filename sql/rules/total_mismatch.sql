-- A total that disagrees with its sexes or its months. A total a little above them may hold cases of unknown sex or
-- month.
-- stored: per source
select
    source, place, sex, subgroup, period,
    case when summed - stated > 0.001 * stated or stated - summed > 0.01 * stated then 'warning'
        else 'note' end as severity,
    'The total of ' || of_what || ' in ' || period || ' is ' || whole_text(stated) || ', but its ' || over_what
    || ' sum to '
    || whole_text(summed) || '. Each rate uses the figure stated for it, so they do not add up.' as message
from staging.stated_totals
where disagrees(stated, summed, true)
