select * from core.survey_categories
