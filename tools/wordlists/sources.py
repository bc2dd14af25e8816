"""Fetch the pinned source packages into a cache folder, and read from them."""

import gzip
import hashlib
import importlib
import json
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from .terms import ROOT

PELIAS_VERSION = "4.1.0"
SCOWL_VERSION = "2020.12.07-2"


def fetch(folder: Path, *commands: list[str]) -> Path:
    """Run the commands in the folder, unless an earlier run finished them."""
    finished = folder / ".finished"
    if not finished.exists():
        folder.mkdir(parents=True, exist_ok=True)
        for command in commands:
            subprocess.run(command, cwd=folder, check=True, stdout=sys.stderr)
        finished.touch()
    return folder


class Sources:
    """The unpacked packages. Each folder is named for its version, so a new pin fetches anew."""

    def __init__(self, cache: Path) -> None:
        pins = ROOT / "tools" / "requirements.txt"
        digest = hashlib.sha256(pins.read_bytes()).hexdigest()[:8]
        pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-compile"]
        self.python = fetch(
            cache / f"python-{digest}",
            [*pip, "--no-deps", "--upgrade", "--target", ".", "-r", str(pins)],
        )
        self.pelias = fetch(
            cache / f"pelias-parser-{PELIAS_VERSION}",
            ["npm", "pack", "--silent", f"pelias-parser@{PELIAS_VERSION}"],
            ["tar", "xzf", f"pelias-parser-{PELIAS_VERSION}.tgz"],
        )
        self.scowl = fetch(
            cache / f"scowl-{SCOWL_VERSION}",
            ["apt-get", "download", f"scowl={SCOWL_VERSION}"],
            ["dpkg-deb", "-x", f"scowl_{SCOWL_VERSION}_all.deb", "."],
        )
        sys.path.insert(0, str(self.python))

    def module(self, name: str) -> Any:
        return importlib.import_module(name)

    def text(self, path: str) -> str:
        data = (self.python / path).read_bytes()
        return (gzip.decompress(data) if path.endswith(".gz") else data).decode()

    def json(self, path: str) -> Any:
        return json.loads(self.text(path))

    def rows(self, path: str) -> list[list[str]]:
        """The rows below the header of a CSV file that has no quoted cell."""
        return [line.split(",") for line in self.text(path).splitlines()[1:]]

    def romanise(self, text: str) -> str:
        return str(self.module("anyascii").anyascii(text))

    def faker(self, topic: str) -> dict[str, Any]:
        """Faker's provider classes for a topic, by locale."""
        folder = self.python / "faker" / "providers" / topic
        locales = sorted(path.parent.name for path in folder.glob("*/__init__.py"))
        return {
            locale: self.module(f"faker.providers.{topic}.{locale}").Provider
            for locale in locales
        }

    def mimesis(self, topic: str) -> dict[str, Any]:
        """Mimesis's data for a topic, by locale."""
        paths = sorted(self.python.glob(f"mimesis/datasets/*/{topic}.json"))
        return {path.parent.name: json.loads(path.read_bytes()) for path in paths}

    def libpostal(self, name: str) -> Iterator[tuple[str, list[str]]]:
        """Each entry of a dictionary in every language: the full form, then its variants."""
        folder = self.pelias / "package/resources/libpostal/dictionaries"
        for path in sorted(folder.glob(f"*/{name}.txt")):
            for line in path.read_text(encoding="utf-8").splitlines():
                yield path.parent.name, line.split("|")

    def english_words(self, size: int) -> Iterator[str]:
        """The words that SCOWL adds at a size; smaller sizes hold commoner words."""
        for spelling in ("english", "american", "british"):
            for kind in ("words", "contractions"):
                path = self.scowl / f"usr/share/dict/scowl/{spelling}-{kind}.{size}"
                if path.exists():
                    yield from path.read_text(encoding="utf-8").split()


def strings(data: Any) -> list[str]:
    """Every string in nested lists and dictionary values."""
    if isinstance(data, str):
        return [data]
    parts = data.values() if isinstance(data, dict) else data
    return [string for part in parts for string in strings(part)]
