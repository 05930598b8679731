-- The methods.
-- grain: method
select method, name, formula, position from reference.methods
