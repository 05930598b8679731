select * from core.borrowings
