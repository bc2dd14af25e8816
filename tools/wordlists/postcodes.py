"""Expand the regular expressions that describe a region's postcodes to plain prefixes."""

import re
import string

LONGEST = 3
PIECE = re.compile(r"\(\?:|\[[^\]]*\]|\\d|\{\d\}|.")


def prefixes(pattern: str) -> list[str]:
    """`9[0-2]|96[01]` gives 90 91 92 960 961. No prefix starts with another."""
    # Trailing free digits say nothing about a prefix.
    pattern = re.sub(r"\\d(\{\d\})?$", "", pattern.replace(" ", ""))
    found = alternatives(PIECE.findall(pattern)[::-1]) - {""}
    return sorted(
        prefix
        for prefix in found
        if not any(prefix[:end] in found for end in range(1, len(prefix)))
    )


def alternatives(stack: list[str]) -> set[str]:
    """Pop the pieces of one group, and return the beginnings of all that it matches."""
    finished: set[str] = set()
    current = {""}
    while stack and (piece := stack.pop()) != ")":
        if piece == "|":
            finished, current = finished | current, {""}
            continue
        if piece in ("(", "(?:"):
            options = alternatives(stack)
        else:
            options = set(re.findall(piece, string.digits + string.ascii_uppercase))
        repeats = 1
        if stack and stack[-1] == "?":
            stack.pop()
            options.add("")
        elif stack and stack[-1].startswith("{"):
            repeats = int(stack.pop()[1])
        for _ in range(repeats):
            current = {(a + b)[:LONGEST] for a in current for b in options}
    return finished | current
