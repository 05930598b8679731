select name, formula, previous_share from reference.methods, core.settings
where method not in ('survey', 'published')
order by position
