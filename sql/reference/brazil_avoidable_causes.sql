-- Brazil's list of causes of death under five that its health service could avoid: Malta and others (2010), as
-- DATASUS's technical note gives it. That version puts P22.0 under care in pregnancy. The unused fourth characters of
-- P22 and P55 are counted with their neighbours.
-- grain: code
-- position: the order in which to show it
-- code: the group's number in the list
-- parent: the code of the subtotal that it is part of
-- cause: its name
-- icd10: its ICD-10 codes
select position, code, parent, cause, icd10
from (
    values
        (1, '1', null, 'Avoidable',
            'A00-A09,A15-A28,A30-A33,A35-A41,A46,A49-A50,A70-A80,A82,A90-A99,B05-B06,B16,B20-B24,B26,B50-B83,'
            || 'B99,D50-D53,E03.0-E03.1,E10-E14,E40-E64,E70.0,E73.0,E86,G00,G03,G40-G41,I00-I09,J00-J06,J12-J18,'
            || 'J20-J22,J38.4,J40-J42,J45-J47,J68-J69,N39.0,P00-P05,P07-P08,P10-P15,P20-P24.2,P24.8-P28,P35-P39,'
            || 'P50-P61,P70-P78,P80-P83,P90-P94,P96.0-P96.8,Q90,R95,V01-W49,W65-X09,X30-X49,X85-Y34,Y40-Y69,'
            || 'Y83-Y84'),
        (2, '1.1', '1', 'Avoidable by immunisation', 'A17,A19,A33,A35-A37,A80,B05-B06,B16,B26,G00.0,P35.0,P35.3'),
        (3, '1.2', '1', 'Avoidable by care of the mother and the newborn',
            'A50,B20-B24,P00-P05,P07-P08,P10-P15,P20-P24.2,P24.8-P28,P35.1-P35.2,P35.4-P39,P50-P61,P70-P78,'
            || 'P80-P83,P90-P94,P96.0-P96.8'),
        (4, '1.2.1', '1.2', 'Avoidable by care in pregnancy',
            'A50,B20-B24,P00-P01,P02.2-P02.3,P02.7-P02.9,P04-P05,P07,P22.0,P26,P52,P55-P57,P77'),
        (5, '1.2.2', '1.2', 'Avoidable by care in childbirth',
            'P02.0-P02.1,P02.4-P02.6,P03,P08,P10-P15,P20-P21,P24.0-P24.2,P24.8-P24.9'),
        (6, '1.2.3', '1.2', 'Avoidable by care of the newborn',
            'P22.1-P23,P25,P27-P28,P35.1-P35.2,P35.4-P39,P50-P51,P53-P54,P58-P61,P70-P76,P78,P80-P83,P90-P94,'
            || 'P96.0-P96.8'),
        (7, '1.3', '1', 'Avoidable by diagnosis and treatment',
            'A15-A16,A18,A30-A32,A38-A41,A46,A49,A70-A74,E03.0-E03.1,E10-E14,E70.0,E73.0,G00.1-G00.9,G03,'
            || 'G40-G41,I00-I09,J00-J06,J12-J18,J20-J22,J38.4,J40-J42,J45-J47,J68-J69,N39.0,Q90'),
        (8, '1.4', '1', 'Avoidable by health promotion',
            'A00-A09,A20-A28,A75-A79,A82,A90-A99,B50-B83,B99,D50-D53,E40-E64,E86,R95,V01-W49,W65-X09,X30-X49,'
            || 'X85-Y34,Y40-Y69,Y83-Y84'),
        (9, '2', null, 'Ill-defined', 'P95,P96.9,R00-R94,R96-R99'),
        (10, '3', null, 'Not clearly avoidable',
            'A10-A14,A29,A34,A42-A45,A47-A48,A51-A69,A81,A83-A89,B00-B04,B07-B15,B17-B19,B25,B27-B49,B84-B98,'
            || 'C00-D49,D54-E02,E03.2-E09,E15-E39,E65-E69,E70.1-E72,E73.1-E85,E87-F99,G01-G02,G04-G39,G42-H99,'
            || 'I10-I99,J07-J11,J19,J23-J38.3,J38.5-J39,J43-J44,J48-J67,J70-N38,N39.1-O99,P06,P09,P16-P19,'
            || 'P24.3-P24.7,P29-P34,P40-P49,P62-P69,P79,P84-P89,P97-Q89,Q91-Q99,S00-V00,W50-W64,X10-X29,X50-X84,'
            || 'Y35-Y39,Y70-Y82,Y85-Z99')
) as listed (position, code, parent, cause, icd10)
