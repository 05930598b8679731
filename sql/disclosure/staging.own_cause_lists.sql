select * from staging.own_cause_lists
