"""Job titles, address words, ordinary words, cues, and the lists that are wholly written."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator

from .sources import Sources, strings
from .terms import Lexicon, capitalise, fold, written

WHOLLY_WRITTEN = (
    "company_words",
    "department_words",
    "name_particles",
    "organisations",
    "sign_offs",
    "subjects",
    "suffixes",
)
JOB_LANGUAGES = "cs da de el en es fi fr hu it ja ko nl no pl pt ro ru sv tr uk vi zh"
CUE_KINDS = (
    "phone work direct home mobile fax pager extension email web im address name "
    "first_name last_name company job_title department city state postal_code country "
    "other header free_mail"
)
SCOWL_BANDS = {10: 7, 20: 6, 35: 4, 40: 3, 50: 2}
PERSON_ENDING = re.compile(r"(er|or|ist|ian|ant|man|ent|ive|ee|eur|ess)$")


def title_forms(entry: str, most_words: int) -> Iterator[str]:
    """The titles in a source's entry, but for catalogue forms such as `Engineer, mining`."""
    for title in entry.split(" / "):
        if re.search(r"[,()/（、\d]", title) or len(title.split()) > most_words:
            continue
        # German lists write both genders as `Techniker*in`.
        yield capitalise(re.sub(r"\*\w+", "", title))
        if "*" in title:
            yield capitalise(title.replace("*", ""))


def jobs_by_language(sources: Sources) -> dict[str, list[str]]:
    """Sorted titles by language; Traditional Chinese is `zh_TW`."""
    entries: dict[str, list[str]] = defaultdict(list)
    for locale, provider in sources.faker("job").items():
        entries[locale if locale == "zh_TW" else locale[:2]] += vars(provider).get(
            "jobs", []
        )
    for locale, data in sources.mimesis("person").items():
        entries[locale[:2]] += strings(data.get("occupation", []))
    return {
        language: sorted(
            {title for entry in entries[language] for title in title_forms(entry, 3)}
        )
        for language in [*JOB_LANGUAGES.split(), "zh_TW"]
    }


def job_lexicons(sources: Sources, jobs: dict[str, list[str]]) -> dict[str, Lexicon]:
    titles, words = Lexicon(), Lexicon()
    entries = sources.text("find_job_titles/data/titles_combined.txt.gz").splitlines()
    english = [title for entry in entries for title in title_forms(entry, 4)]
    heads = Counter(title.split()[-1] for title in english if title)
    for head, count in heads.items():
        if count >= 3 and PERSON_ENDING.search(head):
            words.add([head], 3 if count >= 20 else 2)
    for language, local in jobs.items():
        titles.add(local, 4)
        if language != "en":
            words.add(
                (title for title in local if " " not in title and len(title) > 4), 3
            )
    words.overrule("job_words")
    # The English source is rich in old trades; a title with a sure head word is likelier.
    for title in filter(None, english):
        sure = words.band(title.split()[-1]) >= 5
        if sure or title.count(" ") < 2:
            titles.add([title], 2 + 2 * sure + (" " in title))
    titles.add((word for word, band in words.entries.values() if band >= 6), 5)
    return {"job_titles": titles.add_written("job_titles"), "job_words": words}


def from_libpostal(sources: Sources, *dictionaries: str) -> Lexicon:
    """Low bands: these lists are long, and their abbreviations are often other words."""
    lexicon = Lexicon()
    for dictionary in dictionaries:
        for _, (full, *variants) in sources.libpostal(dictionary):
            lexicon.add([capitalise(full)], 3)
            for variant in variants:
                if len(fold(variant)) > 1:
                    lexicon.add([capitalise(variant)], 2 if len(variant) > 3 else 1)
    return lexicon


def legal_forms(sources: Sources) -> Lexicon:
    lexicon = Lexicon()
    for form in strings(sources.module("cleanco.termdata").terms_by_country):
        lexicon.add([form], 3 if len(fold(form)) > 2 else 2)
    return lexicon.overrule("legal_forms")


def common_words(sources: Sources) -> Lexicon:
    lexicon = Lexicon()
    for size, band in SCOWL_BANDS.items():
        words = sources.english_words(size)
        lexicon.add((word for word in words if not word.endswith("'s")), band)
    return lexicon.add_written("common_words")


def lexicons(sources: Sources, jobs: dict[str, list[str]]) -> dict[str, Lexicon]:
    units = (
        "unit_types_numbered",
        "level_types_numbered",
        "post_office",
        "building_types",
    )
    borrowed = {
        "street_words": from_libpostal(sources, "street_types"),
        "unit_words": from_libpostal(sources, *units),
        "honorifics": from_libpostal(sources, "personal_titles"),
    }
    return (
        {name: Lexicon().add_written(name) for name in WHOLLY_WRITTEN}
        | {name: lexicon.overrule(name) for name, lexicon in borrowed.items()}
        | job_lexicons(sources, jobs)
        | {"legal_forms": legal_forms(sources), "common_words": common_words(sources)}
    )


def cue_lines() -> list[str]:
    """Each cue with its kind. An icon folds to nothing, so it is its own key."""
    cues: dict[str, tuple[str, str]] = {}
    clashes = []
    for (kind,), terms in written("cues"):
        if kind not in CUE_KINDS.split():
            raise ValueError(f"written/cues.txt: [{kind}] is not one of: {CUE_KINDS}")
        for term in terms:
            _, earlier = cues.setdefault(fold(term) or term, (term, kind))
            if earlier != kind:
                clashes.append(f"{term} ({earlier}, {kind})")
    if clashes:
        raise ValueError(f"written/cues.txt: keep one kind for {', '.join(clashes)}")
    return sorted(f"{term}\t{kind}" for term, kind in cues.values())
