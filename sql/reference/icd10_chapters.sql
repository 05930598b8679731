-- The chapters of the World Health Organization's ICD-10. U01 to U03, which the United States uses for terrorism, are
-- counted as external causes.
-- grain: code
-- position: the order in which to show it
-- code: the chapter's numeral
-- cause: its title
-- icd10: its codes
select position, code, cause, icd10
from (
    values
        (1, 'I', 'Certain infectious and parasitic diseases', 'A00-B99'),
        (2, 'II', 'Neoplasms', 'C00-D48'),
        (3, 'III', 'Diseases of the blood and blood-forming organs and certain disorders involving the immune mechanism',
            'D50-D89'),
        (4, 'IV', 'Endocrine, nutritional and metabolic diseases', 'E00-E90'),
        (5, 'V', 'Mental and behavioural disorders', 'F00-F99'),
        (6, 'VI', 'Diseases of the nervous system', 'G00-G99'),
        (7, 'VII', 'Diseases of the eye and adnexa', 'H00-H59'),
        (8, 'VIII', 'Diseases of the ear and mastoid process', 'H60-H95'),
        (9, 'IX', 'Diseases of the circulatory system', 'I00-I99'),
        (10, 'X', 'Diseases of the respiratory system', 'J00-J99'),
        (11, 'XI', 'Diseases of the digestive system', 'K00-K93'),
        (12, 'XII', 'Diseases of the skin and subcutaneous tissue', 'L00-L99'),
        (13, 'XIII', 'Diseases of the musculoskeletal system and connective tissue', 'M00-M99'),
        (14, 'XIV', 'Diseases of the genitourinary system', 'N00-N99'),
        (15, 'XV', 'Pregnancy, childbirth and the puerperium', 'O00-O99'),
        (16, 'XVI', 'Certain conditions originating in the perinatal period', 'P00-P96'),
        (17, 'XVII', 'Congenital malformations, deformations and chromosomal abnormalities', 'Q00-Q99'),
        (18, 'XVIII', 'Symptoms, signs and abnormal clinical and laboratory findings, not elsewhere classified',
            'R00-R99'),
        (19, 'XIX', 'Injury, poisoning and certain other consequences of external causes', 'S00-T98'),
        (20, 'XX', 'External causes of morbidity and mortality', 'U01-U03,V01-Y98'),
        (21, 'XXI', 'Factors influencing health status and contact with health services', 'Z00-Z99'),
        (22, 'XXII', 'Codes for special purposes', 'U00,U04-U99')
) as listed (position, code, cause, icd10)
