"""The options of every command that reads records, and the files that they name."""

import glob
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hazard.errors import InvalidInputError, UnreadableFileError
from hazard.records.return_periods import YEARS
from hazard.text import Language, Text, quoted
from hazard_api.cli.options import number_option

if TYPE_CHECKING:
    from hazard.records.record import Record

_READING = "Reading the records"

RecordFiles = Annotated[
    list[Path],
    typer.Argument(metavar="FILES", help="PEER, ESM, K-NET, CSMIP, COSMOS, or a table."),
]
Pairs = Annotated[
    bool,
    typer.Option(
        "--pairs", help="Each two files in turn are one motion.", rich_help_panel=_READING
    ),
]
Unit = Annotated[
    str | None,
    typer.Option(
        help="g, gal, m/s2 and so on, for text that names none.", rich_help_panel=_READING
    ),
]
TimeStep = Annotated[
    float | None, number_option(help="Time step, for text that has none.", unit="S", panel=_READING)
]
Component = Annotated[
    list[str] | None,
    typer.Option(
        metavar="NAME",
        help="A direction, heading or column number. Give two to take a pair from one file.",
        rich_help_panel=_READING,
    ),
]
Years = Annotated[
    float | None, number_option(help="A return period.", unit="YEARS", plausible=YEARS)
]
PgaTable = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="CSV or workbook of return period and PGA at the site."),
]
Surface = Annotated[
    bool, typer.Option("--surface", help="The table is for the surface, not for bedrock.")
]


def expand_patterns(paths: Iterable[Path]) -> list[Path]:
    """The files that `*` and `?` stand for, by name. Windows shells leave this to the program."""
    expanded = []
    for path in paths:
        if not {"*", "?"} & set(str(path)) or path.exists():
            expanded.append(path)
            continue
        pattern = str(path).replace("[", "[[]")  # a bracket is part of the name
        found = map(Path, glob.glob(pattern))  # noqa: PTH207 (Path.glob takes no absolute pattern)
        if not (files := sorted(filter(Path.is_file, found))):
            raise UnreadableFileError(
                Text("No file matches {pattern}.").format(pattern=quoted(path, 200)), "records"
            )
        expanded += files
    return expanded


def read_records(
    paths: Iterable[Path],
    *,
    unit: str | None = None,
    dt: float | None = None,
    component: list[str] | None = None,
) -> list["Record"]:
    """Each component that was asked for, of each file in turn."""
    from hazard.records.reading import read_record

    if len(component or ()) > 2:
        raise InvalidInputError(Text("Give `component` once, or twice for a pair."), "component")
    return [
        read_record(path, unit=unit, dt=dt, component=name)
        for path in expand_patterns(paths)
        for name in component or (None,)
    ]


def read_motions(
    paths: Iterable[Path],
    *,
    pairs: bool = False,
    unit: str | None = None,
    dt: float | None = None,
    component: list[str] | None = None,
) -> list[list["Record"]]:
    """Single records, or pairs: of two files in turn, or of two components of each file."""
    records = read_records(paths, unit=unit, dt=dt, component=component)
    size = 2 if pairs or len(component or ()) == 2 else 1
    if len(records) % size:
        raise InvalidInputError(
            Text("`pairs` needs an even number of files, not {count}.").format(count=len(records)),
            "records",
        )
    return [records[start : start + size] for start in range(0, len(records), size)]


def read_hazard_curve(table: Path | None) -> list[tuple[float, float]] | None:
    if table is None:
        return None
    from hazard.records.pga_table import read_pga_table

    return read_pga_table(table)


def spare_inputs(names: list[str], folder: Path, inputs: list[Path]) -> None:
    """Refuse to write any of `names` over a file that was read."""
    originals = expand_patterns(inputs)
    for path in filter(Path.exists, (folder / name for name in names)):
        if any(map(path.samefile, originals)):
            message = Text(
                "Writing to {folder} would replace the original {name}. Choose another folder for "
                "`output`."
            ).format(folder=quoted(folder, 200), name=quoted(path.name))
            raise InvalidInputError(message, "output")


def write_files(
    contents: Mapping[str, bytes], folder: Path, inputs: list[Path], language: Language
) -> None:
    from hazard.io.writers.atomic import whole_or_nothing

    spare_inputs(list(contents), folder, inputs)
    folder.mkdir(parents=True, exist_ok=True)
    with ExitStack() as drafts:  # nothing takes its place until every file is written
        for name, content in contents.items():
            drafts.enter_context(whole_or_nothing(folder / name)).write_bytes(content)
    typer.echo(
        Text("Wrote {count} files to {folder}")
        .format(count=len(contents), folder=folder)
        .say(language),
        err=True,
    )
