-- The countries that the log-quadratic model B covers: those of sub-Saharan Africa and South Asia.
-- grain: country
-- country: the country's name
-- world_region: its subregion in the UN's M49
select iso_code, country, world_region
from (
    values
        ('IOT', 'British Indian Ocean Territory', 'Eastern Africa'), ('BDI', 'Burundi', 'Eastern Africa'),
        ('COM', 'Comoros', 'Eastern Africa'), ('DJI', 'Djibouti', 'Eastern Africa'),
        ('ERI', 'Eritrea', 'Eastern Africa'), ('ETH', 'Ethiopia', 'Eastern Africa'),
        ('ATF', 'French Southern Territories', 'Eastern Africa'), ('KEN', 'Kenya', 'Eastern Africa'),
        ('MDG', 'Madagascar', 'Eastern Africa'), ('MWI', 'Malawi', 'Eastern Africa'),
        ('MUS', 'Mauritius', 'Eastern Africa'), ('MYT', 'Mayotte', 'Eastern Africa'),
        ('MOZ', 'Mozambique', 'Eastern Africa'), ('RWA', 'Rwanda', 'Eastern Africa'),
        ('REU', 'Réunion', 'Eastern Africa'), ('SYC', 'Seychelles', 'Eastern Africa'),
        ('SOM', 'Somalia', 'Eastern Africa'), ('SSD', 'South Sudan', 'Eastern Africa'),
        ('TZA', 'Tanzania', 'Eastern Africa'), ('UGA', 'Uganda', 'Eastern Africa'), ('ZMB', 'Zambia', 'Eastern Africa'),
        ('ZWE', 'Zimbabwe', 'Eastern Africa'), ('AGO', 'Angola', 'Middle Africa'), ('CMR', 'Cameroon', 'Middle Africa'),
        ('CAF', 'Central African Republic', 'Middle Africa'), ('TCD', 'Chad', 'Middle Africa'),
        ('COG', 'Congo Republic', 'Middle Africa'), ('COD', 'DR Congo', 'Middle Africa'),
        ('GNQ', 'Equatorial Guinea', 'Middle Africa'), ('GAB', 'Gabon', 'Middle Africa'),
        ('STP', 'Sao Tome and Principe', 'Middle Africa'), ('BWA', 'Botswana', 'Southern Africa'),
        ('SWZ', 'Eswatini', 'Southern Africa'), ('LSO', 'Lesotho', 'Southern Africa'),
        ('NAM', 'Namibia', 'Southern Africa'), ('ZAF', 'South Africa', 'Southern Africa'),
        ('AFG', 'Afghanistan', 'Southern Asia'), ('BGD', 'Bangladesh', 'Southern Asia'),
        ('BTN', 'Bhutan', 'Southern Asia'), ('IND', 'India', 'Southern Asia'), ('IRN', 'Iran', 'Southern Asia'),
        ('MDV', 'Maldives', 'Southern Asia'), ('NPL', 'Nepal', 'Southern Asia'), ('PAK', 'Pakistan', 'Southern Asia'),
        ('LKA', 'Sri Lanka', 'Southern Asia'), ('BEN', 'Benin', 'Western Africa'),
        ('BFA', 'Burkina Faso', 'Western Africa'), ('CPV', 'Cabo Verde', 'Western Africa'),
        ('CIV', 'Côte d''Ivoire', 'Western Africa'), ('GMB', 'Gambia', 'Western Africa'),
        ('GHA', 'Ghana', 'Western Africa'), ('GIN', 'Guinea', 'Western Africa'),
        ('GNB', 'Guinea-Bissau', 'Western Africa'), ('LBR', 'Liberia', 'Western Africa'),
        ('MLI', 'Mali', 'Western Africa'), ('MRT', 'Mauritania', 'Western Africa'), ('NER', 'Niger', 'Western Africa'),
        ('NGA', 'Nigeria', 'Western Africa'), ('SEN', 'Senegal', 'Western Africa'),
        ('SLE', 'Sierra Leone', 'Western Africa'), ('SHN', 'St. Helena', 'Western Africa'),
        ('TGO', 'Togo', 'Western Africa')
) as listed (iso_code, country, world_region)
