select * from core.groups
