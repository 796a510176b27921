"""`sni-hazard official`: the store of the ministry's values."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from hazard.errors import InvalidInputError
from hazard.official import sharing, store
from hazard.official.values import LAYERS, StoredSite
from hazard.positions.resolving import resolve_position
from hazard.quantities import TERMS, heading
from hazard.sites.labels import QUALITY_NAMES
from hazard.sites.official import official_values
from hazard.text import Language, Text
from hazard_api.cli.options import (
    ACCEPT_NEGATIVE_POSITION,
    AsJson,
    Lang,
    LanguageChoice,
    PositionOptions,
    PositionWords,
    spread_options,
)
from hazard_api.cli.printing import figure, print_json, print_table

app = typer.Typer()
official = typer.Typer(help="The ministry's values that are stored here: get, list and share them.")
app.add_typer(official, name="official")


@official.command(context_settings=ACCEPT_NEGATIVE_POSITION)
@spread_options
def get(
    site: PositionOptions,
    words: PositionWords = None,
    refresh: Annotated[
        bool, typer.Option("--refresh", help="Ask again, even if the values are stored.")
    ] = False,
    as_json: AsJson = False,
    lang: Lang = LanguageChoice.EN,
) -> None:
    """One site's values. If they are not stored, this sends the position to the ministry."""
    site.add_words(words)
    position = resolve_position(**vars(site))
    found = official_values(position.lat, position.lon, refresh=refresh)
    if as_json:
        print_json(found.to_dict())
    else:
        _print_sites([found], lang.language)


@official.command("list")
def list_(as_json: AsJson = False, lang: Lang = LanguageChoice.EN) -> None:
    """The stored sites, the newest first."""
    sites = store.list_stored_sites()
    if as_json:
        print_json({"sites": [site.to_dict() for site in sites]})
        return
    if sites:
        _print_sites(sites, lang.language)
    total = Text("Records in {path}: {count}").format(path=store.store_path(), count=len(sites))
    print(total.say(lang.language))


@official.command(context_settings=ACCEPT_NEGATIVE_POSITION)
@spread_options
def remove(
    site: PositionOptions,
    words: PositionWords = None,
    everything: Annotated[bool, typer.Option("--all", help="Remove every stored site.")] = False,
    lang: Lang = LanguageChoice.EN,
) -> None:
    """Forget the values that are stored for one site."""
    site.add_words(words)
    if everything and site != PositionOptions():
        raise InvalidInputError(Text("Give a position or --all, not both."))
    if everything:
        count = store.remove_all_sites()
    else:
        position = resolve_position(**vars(site))
        count = store.remove_stored_site(position.lat, position.lon)
    print(Text("Records removed: {count}").format(count=count).say(lang.language))


@official.command()
def export(
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="Ends in .csv, .tsv or .xlsx.")
    ],
    lang: Lang = LanguageChoice.EN,
) -> None:
    """Write the stored sites to a table, to share them."""
    count = sharing.export_stored_sites(output)
    written = Text("Rows written to {output}: {count}").format(output=output, count=count)
    print(written.say(lang.language))


@official.command("import")
def import_(
    file: Annotated[Path, typer.Argument(help="A table that `official export` wrote.")],
    lang: Lang = LanguageChoice.EN,
) -> None:
    """Add the sites of another computer. Nothing that is stored is replaced."""
    done = sharing.import_stored_sites(file)
    counts = Text("Records added: {added}. Already stored: {known}.")
    print(counts.format(added=done.added, known=done.already_stored).say(lang.language))
    for note in done.notes:
        typer.secho(f"  ! {note.say(lang.language)}", fg="yellow")


def _print_sites(sites: Sequence[StoredSite], language: Language) -> None:
    def cells(site: StoredSite) -> list[str]:
        return [
            *(figure(degrees, language, spec=".5f") for degrees in (site.lat, site.lon)),
            *(figure(getattr(site, n), language, spec="g" if n == "tl" else ".4f") for n in LAYERS),
            QUALITY_NAMES[site.quality].say(language),
            site.date,
            ", ".join(filter(None, (site.source, site.imported_from))),
        ]

    place = [name.say(language) for name in (Text("Latitude"), Text("Longitude"))]
    about = [name.say(language) for name in (Text("Quality"), Text("Date"), Text("Source"))]
    print_table([[*place, *(heading(TERMS[name]) for name in LAYERS), *about], *map(cells, sites)])
