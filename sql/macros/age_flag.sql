-- What to know about an indicator whose bands end the neonatal period late, or leave deaths of unknown age out.
-- parameters: wanted, neonatal_edge, unknown_age, infant
join_flags(
    case
        when wanted in ('lnmr', 'nmr', 'pnmr') and neonatal_edge > 28
            then 'approximate: the neonatal period ends at ' || whole_text(neonatal_edge) || ' days, not 28'
    end,
    case
        when wanted <> 'imr' and unknown_age > 0.01 * infant
            then 'too low: ' || whole_text(100 * unknown_age / nullif(infant, 0)) || '% of infant deaths have no age'
    end
)
