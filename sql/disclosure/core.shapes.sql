select * from core.shapes
