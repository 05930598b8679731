"""How often a legacy code page is read rightly, wrongly with a warning, or wrongly without one.

Each trial is a few names of countries in one language, from pycountry's translations, in one of that language's code
pages. The detector knows the names of regions, and none of these. Run: python benchmarks/code_pages.py
"""

from __future__ import annotations

import gettext
import random
from collections import Counter

import pycountry

from firstyear.loaders.files.code_pages import weigh

PAGES = {
    **dict.fromkeys(("pt", "es", "fr", "de"), "cp1252 cp850 mac-roman"),
    **dict.fromkeys(("sv", "da", "ca"), "cp1252 cp850"),
    **dict.fromkeys(("pl", "cs", "hu", "hr"), "cp1250 iso8859-2 cp852"),
    **{"is": "cp1252", "tr": "cp1254 cp857", "lt": "cp1257", "lv": "cp1257", "ru": "cp1251 cp866 koi8-r"},
    **{"uk": "cp1251", "el": "cp1253", "he": "cp1255", "ar": "cp1256", "th": "cp874"},
    **{"zh_CN": "gb18030", "zh_TW": "big5", "ja": "cp932 euc_jp", "ko": "cp949"},
}
TRIALS = 20


def outcomes(size: int) -> Counter[tuple[str, str, str]]:
    chance, found = random.Random(size), Counter[tuple[str, str, str]]()
    for language, pages in PAGES.items():
        translate = gettext.translation("iso3166-1", pycountry.LOCALES_DIR, [language]).gettext
        names = sorted(translate(country.name) for country in pycountry.countries)
        for page in pages.split():
            fit = [name for name in names if not name.isascii() and name.encode(page, "replace").decode(page) == name]
            for _ in range(TRIALS):
                text = "\n".join(chance.sample(fit, min(size, len(fit))))
                name, doubt = weigh(text.encode(page))
                right = text.encode(page).decode(name, "replace") == text
                found[language, page, f"{'right' if right else 'wrong'}{', warned' if doubt else ''}"] += 1
    return found


if __name__ == "__main__":
    for size in (1, 3, 10):
        totals = Counter(outcome for _, _, outcome in outcomes(size).elements())
        print(
            size, "names:", *(f"{outcome} {count / totals.total():.1%};" for outcome, count in sorted(totals.items()))
        )
