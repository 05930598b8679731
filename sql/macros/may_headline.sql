-- Whether a rate may stand for its source. A publisher's input series are not its estimates.
-- parameters: of_source, its_flag
coalesce(its_flag, '') not like 'suppressed%' and of_source not like '%-inputs'
