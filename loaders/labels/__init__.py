"""One text to one meaning: numbers, periods, dates, ages, sexes and the words of headers."""
