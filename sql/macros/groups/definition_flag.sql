-- A stillbirth's definition as a flag. Null where it is unstated.
-- parameters: of_definition
'definition: ' || nullif(of_definition, 'unstated')
