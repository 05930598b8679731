-- What to know where the sexes or the months do not add up to their total, by more than 1%.
-- parameters: is_part, whole_total, parts_total, of_what, split_by
case
    when parts_total > 1.01 * whole_total then 'the ' || of_what || ' by ' || split_by || ' exceed their total'
    when is_part and parts_total < 0.99 * whole_total
        then case of_what when 'deaths' then 'too low: ' else 'too high: ' end
            || whole_text(100 - 100 * parts_total / whole_total) || '% of the ' || of_what || ' have no ' || split_by
end
