-- The DHS Program's marks for a rate on few cases, and what else a small sample does to it.
-- parameters: estimate, standard_error, cases, called
join_flags(
    case
        when cases < 250 then 'suppressed: fewer than 250 ' || called
        when cases < 500 then 'parentheses: 250-499 ' || called
    end,
    case
        when estimate = 0 then 'unreliable: no deaths in the sample'
        when estimate is not null and standard_error is null then 'too few clusters for a standard error'
    end
)
