"""Folding, banded term lists, and the reader of lexicons/written/.

A written file has `[heading]` lines, each followed by lines of comma-separated terms.
Lines that start with `#` are comments.
"""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]

# Letters that Unicode does not decompose.
PLAIN = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ı": "i", "æ": "ae"})
# How these letters are typed where only ASCII will do: Müller, Mueller.
DIGRAPHS = str.maketrans(
    {"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa"}
    | {"Ä": "Ae", "Ö": "Oe", "Ü": "Ue", "Ø": "Oe", "Å": "Aa"}
)


@cache
def fold(term: str) -> str:
    """The key of a term, close to that of src/text/fold.rs: its plain letters and digits."""
    letters = unicodedata.normalize("NFKD", term).casefold().translate(PLAIN)
    return "".join(
        letter
        for letter in letters
        if unicodedata.category(letter)[0] in "LNM"
        and not unicodedata.combining(letter)
    )


def tidy(term: str) -> str:
    """The term composed, with single spaces and without direction marks."""
    visible = re.sub("[\u200b\u200e\u200f\u202a-\u202e\ufeff]", "", term)
    return " ".join(unicodedata.normalize("NFC", visible).split())


def capitalise(term: str) -> str:
    return term[:1].upper() + term[1:]


def scripts(term: str) -> set[str]:
    """The scripts of a term's letters, such as LATIN, CYRILLIC or CJK."""
    names = (unicodedata.name(letter, "?") for letter in term if letter.isalpha())
    return {re.split("[ -]", name)[0] for name in names} - {"MODIFIER"}


def is_latin(term: str) -> bool:
    return scripts(term) == {"LATIN"}


def distinct(terms: Iterable[str]) -> list[str]:
    """The first spelling of each key, in order."""
    first: dict[str, str] = {}
    for term in terms:
        first.setdefault(fold(term), tidy(term))
    return [term for key, term in first.items() if key]


def band_of(amount: float, steps: Sequence[float]) -> int:
    """Band 1, and one more for each step that the amount reaches."""
    return 1 + sum(amount >= step for step in steps)


def written(name: str) -> Iterator[tuple[list[str], list[str]]]:
    """Each line of lexicons/written/NAME.txt: the words of its heading, and its terms."""
    path = ROOT / "lexicons" / "written" / f"{name}.txt"
    heading: list[str] = []
    for line in path.read_text(encoding="utf-8").splitlines():
        if line.startswith("["):
            heading = line.strip("[] ").split()
        elif line.strip() and not line.startswith("#"):
            if not heading:
                raise ValueError(f"{path}: put a [heading] above {line!r}")
            yield heading, [tidy(term) for term in line.split(",") if term.strip()]


def written_under(name: str, tag: str) -> list[str]:
    """The terms of a written file whose heading has the tag."""
    return [term for tags, terms in written(name) if tag in tags for term in terms]


def write_lines(path: Path, lines: Iterable[str]) -> None:
    path.write_bytes("".join(f"{line}\n" for line in lines).encode())


class Lexicon:
    """Terms with bands from 1 to 7, one spelling a key."""

    def __init__(self) -> None:
        self.entries: dict[str, tuple[str, int]] = {}

    def band(self, term: str) -> int:
        return self.entries.get(fold(term), ("", 0))[1]

    def add(self, terms: Iterable[str], band: int) -> None:
        """Of two entries with one key the higher band stays, or else the earlier."""
        if not 1 <= band <= 7:
            raise ValueError(f"band {band} is not between 1 and 7")
        for term in terms:
            if fold(term) and band > self.band(term):
                self.entries[fold(term)] = (tidy(term), band)

    def add_written(self, name: str) -> "Lexicon":
        """Add a written file whose headings start with a band."""
        for heading, terms in written(name):
            self.add(terms, int(heading[0]))
        return self

    def overrule(self, name: str) -> "Lexicon":
        """Like `add_written`, but a written band also lowers that of a source."""
        self.entries |= Lexicon().add_written(name).entries
        return self

    def lines(self) -> list[str]:
        entries = dict(self.entries)
        for term, band in self.entries.values():
            typed = term.translate(DIGRAPHS)
            if len(term) > 3 and typed.isascii():
                entries.setdefault(fold(typed), (typed, band))
        return sorted(f"{term}\t{band}" for term, band in entries.values())
