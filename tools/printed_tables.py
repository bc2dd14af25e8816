#!/usr/bin/env python3
"""Prints seeded random tables through real programs, and counts those that cardfill gives back.

    tools/printed_tables.py target/release/cardfill --seed 1000 --count 2000
    tools/printed_tables.py target/release/cardfill --people --errors
    tools/printed_tables.py --count 150 --write tests/fixtures/tables/printed.jsonl

It needs sqlite3, column (util-linux), and Python's pandas, rich, prettytable and tabulate. With
--psql it also prints through psql, on the server that the PG* variables name, and stores nothing.

A table is right if `cardfill tables` finds it alone, with every heading and every cell in its
place. A line break in a cell counts as a space. With --people, `cardfill parse` must give a contact
for each row, with its name, phone and e-mail address.
"""

import argparse
import collections
import io
import json
import random
import subprocess
from collections.abc import Callable
from typing import Any, TypeAlias

import pandas
import prettytable
import rich.box
import rich.console
import rich.table

Rows: TypeAlias = list[list[str]]
# How a table was printed, its text, and the rows that the text shows.
Printed: TypeAlias = tuple[str, str, Rows]
Program: TypeAlias = Callable[[random.Random, Rows], Printed]
# A printed table as it is stored, and its rows by the kind of each column.
Case: TypeAlias = tuple[dict[str, Any], list[dict[str, str]]]


def words(text: str) -> list[str]:
    return text.split()


GIVEN = words("""Ann Bo Carlos Dmitri Elena Fatima Grace Hiro Ingrid José Kwame Lena Maria Noah Olivia Priya
Quentin Rosa Samuel Tomás Uma Victor Wendy Yusuf Zoë Alexandra Christopher""")
SURNAMES = words("""Lee Chen Okafor Müller Rossi Novak Haddad Tanaka Silva Moore Fitzgerald O'Brien Nguyen
Kowalski Andersson Patel Smith-Jones Dubois Ng Whitaker""")
JOBS = [
    "Buyer",
    "Senior Buyer",
    "Engineer",
    "Head of Sales",
    "Office Manager",
    "Chief Financial Officer",
    "Nurse",
    "Research Assistant",
    "Director of Human Resources",
    "Analyst",
]
CITIES = [
    "Leeds",
    "New York",
    "São Paulo",
    "Oslo",
    "San Luis Obispo",
    "Zürich",
    "東京",
    "Cape Town",
    "Lyon",
    "서울",
]
WORDS = words("""the a of for and with after before new old spare broken late order parcel invoice server
backup customer warehouse delivery replacement shipped waiting checked returned approved needs urgent
review second floor monthly report configuration database is was not yet on in two""")


def sentence(rng: random.Random, most: int) -> str:
    return " ".join(rng.choices(WORDS, k=rng.randint(2, most))).capitalize()


# Each kind of column, with its headings and a maker of cells.
COLUMNS: dict[str, tuple[list[str], Callable[[random.Random], str]]] = {
    "id": (
        ["id", "no", "order id"],
        lambda r: str(r.randint(1, 10 ** r.randint(1, 5))),
    ),
    "name": (
        ["name", "full name"],
        lambda r: f"{r.choice(GIVEN)} {r.choice(SURNAMES)}",
    ),
    "job": (["title", "job title"], lambda r: r.choice(JOBS)),
    "email": (["email"], lambda r: f"{r.choice(WORDS)}{r.randint(1, 99)}@example.org"),
    "phone": (
        ["phone", "work phone"],
        lambda r: f"({r.choice([212, 503, 617])}) 555-01{r.randint(10, 99)}",
    ),
    "city": (["city", "location"], lambda r: r.choice(CITIES)),
    "item": (
        ["item", "product", "key"],
        lambda r: r.choice(WORDS[7:]) + r.choice(["", "_id", "-v2"]),
    ),
    "count": (["qty", "count", "in stock"], lambda r: str(r.randint(0, 2000))),
    "price": (
        ["price", "unit cost", "change"],
        lambda r: f"{r.uniform(-50, 3000):,.2f}",
    ),
    "share": (["use%", "share"], lambda r: f"{r.randint(0, 100)}%"),
    "date": (
        ["date", "created at"],
        lambda r: f"20{r.randint(10, 25)}-{r.randint(1, 12):02}-{r.randint(1, 28):02}",
    ),
    "time": (
        ["updated", "last seen"],
        lambda r: (
            f"2024-03-{r.randint(10, 28)} {r.randint(10, 23)}:{r.randint(10, 59)}"
        ),
    ),
    "state": (
        ["status", "null"],
        lambda r: r.choice(["YES", "NO", "Running", "Up 2 hours", "NULL", "-"]),
    ),
    "type": (
        ["type"],
        lambda r: r.choice(
            ["int", "text", "varchar(255)", "decimal(10,2)", "int unsigned"]
        ),
    ),
    "path": (
        ["path", "mounted on"],
        lambda r: "/" + "/".join(r.choices(WORDS[7:], k=r.randint(0, 2))),
    ),
    "note": (["note", "summary"], lambda r: sentence(r, 6)),
    "text": (["description", "comments"], lambda r: sentence(r, 16)),
}


def invent(rng: random.Random, is_people: bool) -> tuple[list[str], Rows]:
    """The kinds of a table's columns, and its rows under a row of headings."""
    if is_people:
        kinds = ["id"] * (rng.random() < 0.3) + ["name"]
        kinds += rng.sample(["job", "city"], rng.randint(0, 2)) + rng.sample(
            ["email", "phone"], rng.randint(1, 2)
        )
    else:
        kinds = [rng.choice(["id", "name", "item", "date", "path"])]
        others = [kind for kind in COLUMNS if kind not in (kinds[0], "text")]
        kinds += rng.sample(others, rng.randint(1, 5))
        if rng.random() < 0.4:
            kinds.insert(rng.randint(1, len(kinds)), "text")
    style: Callable[[str], str] = rng.choice(
        [str.upper, str.capitalize, str.title, lambda it: it.replace(" ", "_")]
    )
    rows = [[style(rng.choice(COLUMNS[kind][0])) for kind in kinds]]
    # The chance of an empty cell. The first column is seldom empty, and a person always has a name.
    gaps = [rng.choice([0, 0, 0.2, 0.5]) for _ in kinds]
    gaps[0] = rng.choice([0] * 9 + [0.2])
    if is_people:
        gaps[kinds.index("name")] = 0
    count = rng.choice([1, 2, 2, 3, 4, 5, 6, 8, 12])
    while len(rows) <= count:
        row = [
            "" if rng.random() < gap else COLUMNS[kind][1](rng)
            for kind, gap in zip(kinds, gaps)
        ]
        if any(row):
            rows.append(row)
    return kinds, rows


def run(command: list[str], text: str) -> str:
    return subprocess.run(
        command, input=text, capture_output=True, text=True, check=True
    ).stdout


def query(rows: Rows) -> str:
    def select(row: list[str]) -> str:
        return "select " + ", ".join(
            f"""'{cell.replace("'", "''")}' as "{name}" """
            for name, cell in zip(rows[0], row)
        )

    return " union all ".join(map(select, rows[1:])) + ";\n"


def by_sqlite(rng: random.Random, rows: Rows) -> Printed:
    mode = rng.choice(
        [
            "box",
            "table",
            "markdown",
            "column",
            "box",
            "table",
            "column",
            "list",
            "tabs",
            "csv",
            "html",
        ]
    )
    if mode in ("box", "table", "markdown", "column"):
        mode += rng.choice(["", "", " --wrap 30 --wordwrap on"])
    text = run(["sqlite3", ":memory:"], f".headers on\n.mode {mode}\n{query(rows)}")
    return mode, f"<table>\n{text}</table>\n" if mode == "html" else text, rows


def by_psql(rng: random.Random, rows: Rows) -> Printed:
    options = rng.choice(
        [[], [], ["border=2"], ["linestyle=unicode"], ["format=wrapped", "columns=72"]]
    )
    return (
        " ".join(options),
        run(["psql", "-X", *(f"--pset={it}" for it in options)], query(rows)),
        rows,
    )


def by_column(rng: random.Random, rows: Rows) -> Printed:
    options = rng.choice([[], [], [], ["-o", " | "], ["-R", "1"]])
    text = "".join("\t".join(row) + "\n" for row in rows)
    return " ".join(options), run(["column", "-t", "-s", "\t", *options], text), rows


def by_pandas(rng: random.Random, rows: Rows) -> Printed:
    frame = pandas.DataFrame(rows[1:], columns=rows[0])
    indexed = [["", *rows[0]]] + [[str(at), *row] for at, row in enumerate(rows[1:])]
    form = rng.choice(["to_string", "to_string", "index=False", "to_markdown"])
    if form == "to_markdown":
        return form, frame.to_markdown(disable_numparse=True) + "\n", indexed
    return (
        form,
        frame.to_string(index=form == "to_string") + "\n",
        indexed if form == "to_string" else rows,
    )


def by_rich(rng: random.Random, rows: Rows) -> Printed:
    box = rng.choice(
        ["HEAVY_HEAD"] * 4
        + words("ROUNDED ASCII DOUBLE MINIMAL SIMPLE MARKDOWN HORIZONTALS None")
    )
    has_lines = rng.random() < 0.25
    title = rng.choice([None, None, "Results"])
    width = rng.choice([80, 100, 120])
    while True:
        table = rich.table.Table(
            box=getattr(rich.box, box, None), show_lines=has_lines, title=title
        )
        for heading in rows[0]:
            table.add_column(
                heading, justify=rng.choice(["left", "left", "left", "right"])
            )
        for row in rows[1:]:
            table.add_row(*row)
        out = io.StringIO()
        rich.console.Console(file=out, width=width).print(table)
        # What rich cuts off, nobody can get back.
        if "…" not in out.getvalue():
            return box + " lines" * has_lines, out.getvalue(), rows
        width += 20


def by_prettytable(rng: random.Random, rows: Rows) -> Printed:
    style = rng.choice(
        ["DEFAULT"] * 4
        + words(
            "SINGLE_BORDER DOUBLE_BORDER MARKDOWN ORGMODE MSWORD_FRIENDLY PLAIN_COLUMNS"
        )
    )
    table = prettytable.PrettyTable(rows[0])
    table.add_rows(rows[1:])
    table.set_style(prettytable.TableStyle[style])
    table.align = rng.choice("cclr")
    if rng.random() < 0.5:
        table.max_width = rng.choice([24, 30, 40])
    if style == "DEFAULT" and rng.random() < 0.3:
        table.hrules, style = prettytable.HRuleStyle.ALL, "DEFAULT lines"
    return style, table.get_string() + "\n", rows


PROGRAMS: dict[str, Program] = {
    "sqlite3": by_sqlite,
    "column": by_column,
    "pandas": by_pandas,
    "rich": by_rich,
    "prettytable": by_prettytable,
}


def case(seed: int, programs: dict[str, Program], is_people: bool) -> Case:
    rng = random.Random(seed)
    kinds, rows = invent(rng, is_people or rng.random() < 0.2)
    program = list(programs)[seed % len(programs)]
    form, text, shown = programs[program](rng, rows)
    if rng.random() < 0.3:
        text = "".join(line.rstrip(" ") + "\n" for line in text.splitlines())
    if rng.random() < 0.2 and form not in ("csv", "html"):
        text = f"$ ./report --all\n{text}$ \n"
    people = [dict(zip(kinds, row)) for row in rows[1:]]
    return {
        "seed": seed,
        "program": program,
        "form": form,
        "text": text,
        "rows": shown,
    }, people


def found_rows(cardfill: str, text: str) -> Rows:
    rows = []
    for table in json.loads(run([cardfill, "tables", "--to", "json"], text)):
        rows.append(
            [
                " ".join([*column["super_headers"], column["header"]])
                for column in table["columns"]
            ]
        )
        for row in table["rows"]:
            cells = {cell["column"] - 1: cell["value"] for cell in row["cells"]} | {
                0: row["row_header"]
            }
            rows.append([cells.get(at, "") for at in range(len(table["columns"]))])
    return [[" ".join(cell.split()) for cell in row] for row in rows]


def found_people(cardfill: str, text: str) -> Rows:
    def values(record: dict[str, Any], *labels: str) -> str:
        return " ".join(value for label in labels for value in flatten(record, label))

    def flatten(record: dict[str, Any], label: str) -> list[str]:
        value = record.get(label) or []
        return [value] if isinstance(value, str) else value

    done = subprocess.run(
        [cardfill, "parse", "--to", "jsonl"],
        input=text,
        capture_output=True,
        text=True,
        check=False,
    )
    phones = ["work_phone", "direct_phone", "home_phone", "mobile", "fax"]
    return [
        [
            values(record, "first_name", "middle_name", "last_name"),
            values(record, *phones),
            values(record, "email"),
        ]
        for record in (json.loads(line)["record"] for line in done.stdout.splitlines())
    ]


def measure(cardfill: str, cases: list[Case], options: argparse.Namespace) -> None:
    totals: dict[str, collections.Counter[str]] = collections.defaultdict(
        collections.Counter
    )
    for printed, people in cases:
        if options.people:
            wanted = [
                [person.get(kind, "") for kind in ("name", "phone", "email")]
                for person in people
            ]
            found = found_people(cardfill, printed["text"])
        else:
            wanted, found = printed["rows"], found_rows(cardfill, printed["text"])
        same = sum(a == b for rows in zip(wanted, found) for a, b in zip(*rows))
        for name in (printed["program"], "all"):
            totals[name].update(
                tables=1, right=found == wanted, cells=sum(map(len, wanted)), same=same
            )
        if options.errors and found != wanted:
            print(
                f"--- seed {printed['seed']}: {printed['program']} {printed['form']}\n{printed['text']}",
                end="",
            )
            print("wanted", [row for row in wanted if row not in found][:2])
            print("found ", [row for row in found if row not in wanted][:2])
    print(f"{'program':12} {'tables':>6} {'right':>7} {'cells right':>12}")
    for name, total in sorted(totals.items(), key=lambda item: item[0] == "all"):
        print(
            f"{name:12} {total['tables']:6} {total['right'] / total['tables']:7.1%} {total['same'] / total['cells']:12.1%}"
        )


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("cardfill", nargs="?", help="the program to measure")
    parser.add_argument(
        "--seed",
        type=int,
        default=0,
        help="the first table's seed; the others follow it",
    )
    parser.add_argument("--count", type=int, default=500)
    parser.add_argument(
        "--people",
        action="store_true",
        help="measure `cardfill parse` on tables of people",
    )
    parser.add_argument("--psql", action="store_true", help="print through psql too")
    parser.add_argument(
        "--errors", action="store_true", help="show each table that comes back wrong"
    )
    parser.add_argument("--write", metavar="FILE", help="save the tables as JSON Lines")
    options = parser.parse_args()
    if not options.cardfill and not options.write:
        parser.error("give the path of cardfill, or --write")
    programs = PROGRAMS | ({"psql": by_psql} if options.psql else {})
    cases = [
        case(seed, programs, options.people)
        for seed in range(options.seed, options.seed + options.count)
    ]
    if options.write:
        with open(options.write, "w", encoding="utf-8") as out:
            out.writelines(
                json.dumps(printed, ensure_ascii=False) + "\n" for printed, _ in cases
            )
    if options.cardfill:
        measure(options.cardfill, cases, options)


if __name__ == "__main__":
    main()
