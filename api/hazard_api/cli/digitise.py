"""`sni-hazard maps digitise`."""

from __future__ import annotations

import sys
import textwrap
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

import typer

from hazard.errors import InvalidInputError
from hazard.io.writers.atomic import whole_or_nothing
from hazard.text import Language, Text
from hazard_api.cli.options import AsJson, Lang, LanguageChoice
from hazard_api.cli.printing import print_heading, print_json, print_table

if TYPE_CHECKING:
    from hazard.mapping.digitising import Digitised, DigitisingError
    from hazard.mapping.digitising.spec import Spec

app = typer.Typer()

_PAGE = Text("Page {page}:")
_FOUND_SPEC = Text("What was found is in {spec}, which you can correct and pass as `spec`.")


class _Outcome(NamedTuple):
    """One page's result, the files written for it, and the name that it was installed under."""

    result: Digitised | DigitisingError
    check: Path
    found_spec: Path | None
    pack: str | None


@app.command()
def digitise(
    picture: Annotated[Path | None, typer.Argument(help="A PNG, a JPEG or a PDF.")] = None,
    edition: Annotated[str | None, typer.Option(help="The map's edition, such as 2019.")] = None,
    layer: Annotated[
        str | None, typer.Option(help="What the map shows, such as ss. By default it is found.")
    ] = None,
    limits: Annotated[
        str | None,
        typer.Option(metavar="0.05,0.1,…", help="The numbers between the legend's colours, in g."),
    ] = None,
    spec: Annotated[
        Path | None, typer.Option(help="TOML with control points or a legend. The rest is found.")
    ] = None,
    starter: Annotated[
        str | None,
        typer.Option(metavar="zones|ss|s1|pga", help="Only write a spec to fill in, to --spec."),
    ] = None,
    page: Annotated[
        int | None, typer.Option(min=1, help="The page of a PDF. By default, all its maps.")
    ] = None,
    check: Annotated[
        Path | None,
        typer.Option(help="The PNG of original beside result. By default, NAME-check.png."),
    ] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Report and draw, but install nothing.")
    ] = False,
    force: Annotated[
        bool, typer.Option("--force", help="Go on although the reading fails a check.")
    ] = False,
    as_json: AsJson = False,
    lang: Lang = LanguageChoice.EN,
) -> None:
    """Read a picture of a colour-banded map, and install it as a hazard grid or as zones."""
    language = lang.language
    if starter:
        _start(starter, spec, picture, page, language)
        return
    if picture is None:
        raise InvalidInputError(Text("Name the picture to digitise, or ask for a `starter` spec."))
    check = check or (spec or picture).with_name(f"{(spec or picture).stem}-check.png")
    if check.suffix.lower() != ".png" or check.resolve() in [
        p.resolve() for p in (picture, spec) if p
    ]:
        raise InvalidInputError(
            Text("`check` must name a .png file other than the picture."), "check"
        )

    from hazard.mapping.digitising import Digitised, DigitisingError, digitise_all
    from hazard.mapping.digitising.spec import load_spec

    def show(share: float, step: Text) -> None:
        print(f"\r{share:4.0%} {step.say(language):<60}", end="", file=sys.stderr, flush=True)

    progress = show if sys.stderr.isatty() else None
    try:
        results = digitise_all(
            picture,
            spec,
            page=page,
            edition=edition,
            layer=layer,
            limits=limits,
            force=force,
            progress=progress,
        )
    finally:
        if progress:
            print(f"\r{'':<66}\r", end="", file=sys.stderr)
    several = len(results) > 1
    given = load_spec(spec, edition, layer)
    outcomes = [_written(each, given, check, several, language) for each in results]
    if isinstance(results[0], DigitisingError) and not several:
        raise InvalidInputError(_refusal(outcomes[0]), results[0].field)
    if not dry_run:
        outcomes = [
            each._replace(pack=each.result.install().folder.name)
            if isinstance(each.result, Digitised)
            else each
            for each in outcomes
        ]
    if as_json:
        documents = [_document(outcome, language) for outcome in outcomes]
        print_json({"maps": documents} if several else documents[0])
    else:
        for outcome in outcomes:
            _print_report(outcome, language)
            print(end="\n" * several)
    if not any(isinstance(each, Digitised) for each in results):
        raise typer.Exit(2)


def _start(
    kind: str, spec: Path | None, picture: Path | None, page: int | None, language: Language
) -> None:
    from hazard.mapping.digitising.spec_templates import write_starter

    if spec is None:
        raise InvalidInputError(Text("`starter` needs `spec`, the file to write."), "spec")
    page_picture = write_starter(kind, spec, picture, page)
    print(Text('Wrote {spec}. Replace every "?" in it.').format(spec=spec).say(language))
    if page_picture:
        print(
            Text("Wrote {picture}. Take the pixel positions from this picture of the page.")
            .format(picture=page_picture)
            .say(language)
        )


def _written(
    result: Digitised | DigitisingError,
    given: Spec,
    check: Path,
    several: bool,
    language: Language,
) -> _Outcome:
    """Write the check picture, and beside it the spec that was found."""
    from hazard_maps.digitising_check import write_check_picture

    found = result.draft.spec
    if several:
        check = check.with_stem(f"{check.stem}-page-{found.page}")
    write_check_picture(result, check, language)
    if (found.points, found.bands) == (given.points, given.bands):
        return _Outcome(result, check, None, None)
    text, number = found.as_toml(), 1
    target = check.with_suffix(".toml")
    while target.exists() and target.read_bytes() != text.encode():  # the user may have edited it
        number += 1
        target = check.with_name(f"{check.stem}-{number}.toml")
    with whole_or_nothing(target) as unfinished:
        unfinished.write_bytes(text.encode())
    return _Outcome(result, check, target, None)


def _refusal(outcome: _Outcome) -> Text:
    assert isinstance(outcome.result, InvalidInputError)
    text = outcome.result.text + Text("See {check}.").format(check=outcome.check)
    return text + _FOUND_SPEC.format(spec=outcome.found_spec) if outcome.found_spec else text


def _document(outcome: _Outcome, language: Language) -> dict[str, Any]:
    result, check, found_spec, pack = outcome
    found = result.draft.as_json(language)
    files = {"check": str(check), "found_spec": found_spec and str(found_spec), "pack": pack}
    if isinstance(result, InvalidInputError):
        return {"refused": result.text.say(language), **found, **files}
    return {
        "edition": result.provenance.edition,
        "layer": result.name,
        "residuals": [asdict(residual) for residual in result.residuals],
        "doubts": found.pop("warnings"),
        **found,
        **files,
    }


def _print_report(outcome: _Outcome, language: Language) -> None:
    def say(text: Text, mark: str = "  ", colour: str | None = None) -> None:
        wrapper = textwrap.TextWrapper(100, mark, " " * len(mark), break_on_hyphens=False)
        wrapper.break_long_words = False
        typer.secho(wrapper.fill(text.say(language)), fg=colour)

    result, draft = outcome.result, outcome.result.draft
    if isinstance(result, InvalidInputError):
        say(_PAGE.format(page=draft.spec.page) + _refusal(outcome), "", "yellow")
        return
    title = Text("{name} (edition {edition})").format(
        name=result.provenance.name, edition=result.provenance.edition
    )
    say(_PAGE.format(page=draft.spec.page) + title if draft.spec.page else title, "")
    print_heading(
        (Text("Position") if draft.coast else Text("Residuals of the control points")).say(language)
    )
    if draft.coast:
        say(draft.coast.text)
    else:
        rows = [
            (
                point.name,
                Text("{pixels:4.1f} pixels").format(pixels=each.pixels),
                Text("{km:4.1f} km").format(km=each.km),
            )
            for point, each in zip(draft.spec.points, result.residuals, strict=True)
        ]
        print_table([[cell.say(language) for cell in row] for row in rows])
    print_heading(Text("Bands").say(language))
    bands = zip(draft.spec.bands, draft.as_json(language)["bands"], strict=True)
    print_table(
        [[str(b.number), its["colour"], its["label"], "?" * its["doubtful"]] for b, its in bands]
    )
    if draft.limits_note:
        say(draft.limits_note)
    print_heading(Text("Reading").say(language))
    say(
        Text("{share:.1%} of the land was read. The rest, mostly ink, is filled in.").format(
            share=result.share_read
        )
    )
    if not draft.agreement:
        say(Text("Too few known values lie on this map to check the reading."))
    elif draft.agreement.text not in draft.warnings:
        say(draft.agreement.text)
    for warning in draft.warnings:
        say(warning, "  ! ", "yellow")
    print()
    print(
        Text("Compare the result with the original in {check}.")
        .format(check=outcome.check)
        .say(language)
    )
    if outcome.found_spec:
        print(_FOUND_SPEC.format(spec=outcome.found_spec).say(language))
    print(
        (
            Text(
                "Installed as {pack}, of quality digitised. Undo: sni-hazard maps remove {pack}"
            ).format(pack=outcome.pack)
            if outcome.pack
            else Text("Nothing was installed. To install it, run this again without `dry_run`.")
        ).say(language)
    )
