"""Names, job titles and cities by country, from which training contacts are invented.

Lines are `given`, `surname` or `job`, a tab and a value; or `city` and, between tabs, the
name, region, region's abbreviation and a postcode prefix of that region (not of the city).
"""

import random
import zlib
from collections.abc import Iterator

from .people import LISTS, Names
from .places import City, World, likeness
from .terms import distinct, fold, is_latin, scripts, written_under

# Country: the languages of its job titles, then the Faker locales of its names.
COUNTRIES = {
    "US": ("en", ""),
    "CA": ("en fr", "en_GB fr_CA en_US"),
    "GB": ("en", "en_GB"),
    "IE": ("en", "en_IE"),
    "AU": ("en", "en_NZ en_GB"),
    "NZ": ("en", "en_NZ"),
    "IN": ("en", "en_IN"),
    "PK": ("en", "en_PK"),
    "SG": ("en", ""),
    "PH": ("en", "es_MX"),
    "ZA": ("en", "zu_ZA"),
    "NG": ("en", "en_NG yo_NG ig_NG ha_NG"),
    "KE": ("en", "en_KE"),
    "DE": ("de", "de_DE"),
    "AT": ("de", "de_AT"),
    "CH": ("de fr", "de_CH fr_CH"),
    "FR": ("fr", "fr_FR"),
    "BE": ("nl fr", "nl_BE fr_BE"),
    "NL": ("nl", "nl_NL"),
    "ES": ("es", "es_ES"),
    "MX": ("es", "es_MX"),
    "AR": ("es", "es_AR"),
    "CO": ("es", "es_CO"),
    "CL": ("es", "es_CL"),
    "PT": ("pt", "pt_PT"),
    "BR": ("pt", "pt_BR"),
    "IT": ("it", "it_IT"),
    "SE": ("sv", "sv_SE"),
    "NO": ("no", "no_NO"),
    "DK": ("da", "da_DK"),
    "FI": ("fi", "fi_FI"),
    "PL": ("pl", "pl_PL"),
    "CZ": ("cs", "cs_CZ"),
    "HU": ("hu", "hu_HU"),
    "RO": ("ro", "ro_RO"),
    "TR": ("tr", "tr_TR"),
    "GR": ("en", "el_GR"),
    "RU": ("en", "ru_RU"),
    "UA": ("en", "uk_UA"),
    "BG": ("en", "bg_BG"),
    "IL": ("en", ""),
    "AE": ("en", ""),
    "CN": ("en", "zh_CN"),
    "TW": ("en", "zh_TW"),
    "HK": ("en", ""),
    "JP": ("en", "ja_JP"),
    "KR": ("en", ""),
    "VN": ("vi", "vi_VN"),
    "ID": ("id", "id_ID"),
}
# Country: its own language, and a legacy encoding that holds that language's letters and
# few others, which tells its city names from those of other languages in the same script.
NATIVE = {
    "CN": ("zh", "zh_CN", "gb2312"),
    "TW": ("zh_TW", "zh_TW", "big5"),
    "JP": ("ja", "ja_JP", "shift_jis"),
    "KR": ("ko", "ko_KR", "euc_kr"),
    "RU": ("ru", "ru_RU", "koi8_r"),
    "UA": ("uk", "uk_UA", "koi8_u"),
    "BG": ("bg", "bg_BG", "koi8_r"),
    "GR": ("el", "el_GR", "iso8859_7"),
}


def job_titles(languages: list[str], jobs: dict[str, list[str]]) -> list[str]:
    """The written office titles, then the sources' in a fixed shuffle."""
    titles = [title for tag in languages for title in written_under("job_titles", tag)]
    others = [title for tag in languages for title in jobs.get(tag, [])]
    return titles + sorted(others, key=lambda title: zlib.crc32(title.encode()))


def native_name(city: City, encoding: str, world: World) -> str:
    """The city's likeliest name in its country's language, or nothing."""
    if chosen := world.native_names.get((city.country, city.name)):
        return chosen[0]
    names = [
        name
        for name in city.home_names()
        if len(name) > 1 and name.encode(encoding, "ignore").decode(encoding) == name
    ]
    if city.country == "UA":
        names = [name for name in names if not set(name) & set("ыэъё")]
    if city.country == "JP":
        # Kanji romanise as Chinese, so likeness cannot choose among them.
        return min(
            names, key=lambda name: (name[-1] not in "市区", len(name)), default=""
        )

    def merit(name: str) -> tuple[float, bool]:
        latin = world.sources.romanise(name)
        # Other languages drop Greek's accents and Cyrillic's soft signs.
        return likeness(latin, city.local), bool(set(name) & set("ьіїєάέήίόύώ"))

    best = max(names, key=merit, default="")
    return best if merit(best)[0] >= 0.6 else ""


def city_row(city: City, name: str) -> str:
    region = city.region
    if region is None:
        return f"{name}\t\t\t"
    # A short prefix covers more postcodes, and a long one is often an exception.
    prefixes = region.prefixes or [""]
    weights = [30.0 ** -len(prefix) for prefix in prefixes]
    prefix = random.Random(city.name).choices(prefixes, weights)[0]
    if is_latin(name):
        return f"{name}\t{region.name}\t{region.abbreviation}\t{prefix}"
    return f"{name}\t{region.native}\t\t{prefix}"


def lines(
    country: str, values: dict[str, list[str]], cities: list[tuple[City, str]]
) -> list[str]:
    most = 2_000 if country == "US" else 400
    rows = {kind: distinct(found) for kind, found in values.items()}
    largest: dict[str, str] = {}
    for city, name in cities:
        largest.setdefault(fold(name), city_row(city, name))
    rows["city"] = [row for key, row in largest.items() if key]
    return [f"{kind}\t{row}" for kind, found in rows.items() for row in found[:most]]


def pools(
    names: Names, world: World, jobs: dict[str, list[str]]
) -> Iterator[tuple[str, list[str]]]:
    """Each pool's file name and lines."""
    for country, (languages, locales) in COUNTRIES.items():
        cities = [city for city in world.cities if city.country == country]
        values = {
            kind: names.of_country(country, locales.split(), kind) for kind in LISTS
        }
        values["job"] = list(filter(is_latin, job_titles(languages.split(), jobs)))
        latin = [(city, city.local) for city in cities if is_latin(city.local)]
        yield country, lines(country, values, latin)
        if country in NATIVE:
            language, locale, encoding = NATIVE[country]
            values = {
                kind: written_under(name, country) + names.of_locale(locale, kind)
                for kind, name in LISTS.items()
            }
            values["job"] = job_titles([language], jobs)
            for kind, found in values.items():
                values[kind] = [
                    value for value in found if "LATIN" not in scripts(value)
                ]
            native = [
                (city, native_name(city, encoding, world)) for city in cities[:600]
            ]
            yield f"{country}-native", lines(country, values, native)
