-- The first day of the month that has this century month code.
-- parameters: code
make_date(cast((code + 22799) // 12 as integer), cast((code + 22799) % 12 + 1 as integer), 1)
