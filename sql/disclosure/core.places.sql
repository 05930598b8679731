select * from core.places
