"""The `sni-hazard` command. Each module here offers its commands as a Typer `app`."""

from __future__ import annotations

import gc
import io
import signal
import sys
from collections.abc import Iterable, Sequence
from importlib import import_module
from itertools import pairwise
from typing import Annotated, NoReturn

import typer

from hazard.errors import HazardError, NoResultError, OfficialServiceError
from hazard.text import Language, Text, named_by, verbatim
from hazard_api.cli.asking import asking_aloud
from hazard_api.cli.help import tidy_help
from hazard_api.cli.naming import as_flag
from hazard_api.cli.repeats import refuse_repeated_options

NO_RESULT = 1
BAD_INPUT = 2

# Only the module of the command that was asked for is imported, which keeps a lookup quick.
_MODULE_OF = {
    "lookup": "lookup",
    "compare": "compare",
    "batch": "batch",
    "export": "export",
    "report": "export",
    "serve": "serve",
    "maps": "maps",
    "official": "official",
    "soil": "soil",
    "shear": "building",
    "drift": "building",
    "check": "building",
    "component": "building",
    "systems": "building",
    "records": "records",
    "return-period": "return_period",
    "modal": "dynamics",
    "history": "dynamics",
    "ddbd": "dynamics",
}


def run() -> NoReturn:
    """The program's entry point."""
    # A request to stop unwinds as Ctrl+C does, so that no half-written file stays behind.
    for name in ("SIGTERM", "SIGHUP", "SIGBREAK"):  # the last is Ctrl+Break on Windows
        number = getattr(signal, name, None)
        if number and signal.getsignal(number) is signal.SIG_DFL:  # nohup ignores SIGHUP
            signal.signal(number, lambda number, _: sys.exit(128 + number))
    gc.set_threshold(50_000)  # the usual rate spends much of a short command on collections
    code = main()
    gc.freeze()  # collecting garbage on the way out would add a tenth to a lookup
    sys.exit(code)


@named_by(as_flag)
def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit code. Bad input is one line on standard error."""
    words = list(sys.argv[1:] if arguments is None else arguments) or ["--help"]
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows writes redirected output as cp1252, which has no ≥ or Ω.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    language = _language_in(words)
    modules = [_MODULE_OF[words[0]]] if words[0] in _MODULE_OF else _MODULE_OF.values()
    try:
        command = typer.main.get_command(_app_of(modules))
        if "--help" in words or len(words) == 1:  # a group of commands alone prints its help too
            tidy_help(command)
        refuse_repeated_options(command, words)
        with asking_aloud(language):
            return command.main(words, prog_name="sni-hazard", standalone_mode=False) or 0
    except (NoResultError, OfficialServiceError) as error:
        print(error.text.say(language), file=sys.stderr)
        return NO_RESULT
    except HazardError as error:
        return _complain(error.text, language)
    except typer.Abort:
        return _complain(Text("Interrupted."), language)
    except typer.TyperException as error:
        from hazard_api.cli.usage import describe_usage_error

        return _complain(describe_usage_error(error), language)
    except OSError as error:
        said = f"{error.filename}: {error.strerror}." if error.filename else str(error)
        return _complain(verbatim(said), language)


def _language_in(words: Sequence[str]) -> Language:
    return "id" if "--lang=id" in words or ("--lang", "id") in pairwise(words) else "en"


def _complain(message: Text, language: Language) -> int:
    print(*(Text("Error:") + message).say(language).split(), file=sys.stderr)
    return BAD_INPUT


def _app_of(modules: Iterable[str]) -> typer.Typer:
    app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)
    app.callback()(_about)
    for module in dict.fromkeys(modules):
        app.add_typer(import_module(f"{__name__}.{module}").app)
    return app


def _print_version(asked: bool) -> None:
    if asked:
        import hazard

        print("sni-hazard", hazard.__version__)
        raise typer.Exit


def _about(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Indonesian earthquake hazard and SNI 1726 design spectra, by coordinate."""
