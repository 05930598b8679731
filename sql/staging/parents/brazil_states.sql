-- Brazil's states, as the gazetteer names them, and how many municipalities each has.
-- grain: state
-- state: its name
-- municipalities: how many it has
select * from (values
    ('BR-AC', 'Acre', 22), ('BR-AL', 'Alagoas', 102), ('BR-AM', 'Amazonas', 62), ('BR-AP', 'Amapá', 16),
    ('BR-BA', 'Bahia', 417), ('BR-CE', 'Ceará', 184), ('BR-DF', 'Distrito Federal', 1),
    ('BR-ES', 'Espírito Santo', 78), ('BR-GO', 'Goiás', 246), ('BR-MA', 'Maranhão', 217),
    ('BR-MG', 'Minas Gerais', 853), ('BR-MS', 'Mato Grosso do Sul', 79), ('BR-MT', 'Mato Grosso', 141),
    ('BR-PA', 'Pará', 144), ('BR-PB', 'Paraíba', 223), ('BR-PE', 'Pernambuco', 185), ('BR-PI', 'Piauí', 224),
    ('BR-PR', 'Paraná', 399), ('BR-RJ', 'Rio de Janeiro', 92), ('BR-RN', 'Rio Grande do Norte', 167),
    ('BR-RO', 'Rondônia', 52), ('BR-RR', 'Roraima', 15), ('BR-RS', 'Rio Grande do Sul', 497),
    ('BR-SC', 'Santa Catarina', 295), ('BR-SE', 'Sergipe', 75), ('BR-SP', 'São Paulo', 645),
    ('BR-TO', 'Tocantins', 139)
) as states (iso_code, state, municipalities)
