-- Whether a row of places holds only the events of unknown or foreign residence, which are no population's.
-- parameters: name
regexp_matches(
    lower(name),
    '^(unknown|not stated|abroad|overseas$|elsewhere$|non.?residents?|(usual )?residen(ce|ts?) (outside|abroad)|'
    || '(en el )?extranjero|ignorado|no especificado|ausland$)'
)
