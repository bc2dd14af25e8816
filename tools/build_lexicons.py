#!/usr/bin/env python3
"""Rebuild lexicons/*.txt and training/pools/*.txt from pinned sources and lexicons/written/.

The first run needs pip, npm, apt-get and dpkg-deb to fill the cache; later runs are offline.
The same sources always give the same bytes.
"""

import argparse
import subprocess
import sys
from pathlib import Path

from wordlists import people, places, pools, vocabulary
from wordlists.sources import Sources
from wordlists.terms import ROOT, write_lines


def build(sources: Sources) -> None:
    names = people.Names(sources)
    world = places.World(sources)
    jobs = vocabulary.jobs_by_language(sources)
    lexicons = names.lexicons() | world.lexicons() | vocabulary.lexicons(sources, jobs)
    files = {name: lexicon.lines() for name, lexicon in lexicons.items()}
    files["cues"] = vocabulary.cue_lines()
    files["places"] = world.fact_lines()
    for name, lines in sorted(files.items()):
        write_lines(ROOT / "lexicons" / f"{name}.txt", lines)
        print(f"{len(lines):>7} {name}", file=sys.stderr)
    for name, lines in pools.pools(names, world, jobs):
        write_lines(ROOT / "training" / "pools" / f"{name}.txt", lines)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--cache",
        type=Path,
        default=ROOT / "target" / "lexicon-sources",
        help="where downloads are kept (default: target/lexicon-sources)",
    )
    cache = parser.parse_args().cache.resolve()
    try:
        build(Sources(cache))
    except (OSError, ValueError, subprocess.CalledProcessError) as error:
        sys.exit(f"cannot build the lexicons: {error}")


if __name__ == "__main__":
    main()
