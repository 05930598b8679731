-- What to know about a curve from the bands that it is fitted to.
-- parameters: with_counts, with_gaps
join_flags(
    case when not with_counts then 'no counts: errors and tests take the rates for the deaths of 100,000 births' end,
    case when with_gaps then 'some ages are missing: if hidden for having few deaths, the curve is too high there' end
)
