-- A flag for an infant rate outside the range that a reference rests on.
-- parameters: infant_rate, lowest, highest
case
    when infant_rate not between lowest and highest
        then 'extrapolated: the reference covers infant rates of ' || whole_text(lowest) || ' to '
            || whole_text(highest)
end
