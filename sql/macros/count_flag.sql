-- What to know about a rate from the size of its counts.
-- parameters: events, exposed
case
    when events > exposed then 'impossible: more deaths than births'
    when events < 20 then 'unreliable: fewer than 20 deaths'
end
