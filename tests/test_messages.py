"""The library names its own arguments, and each front end shows them in its own terms."""

import ast
import re
from pathlib import Path

import pytest

import hazard
from hazard.text import Text, mentions_in, named_by, quoted
from hazard_api.cli.naming import as_flag
from hazard_maps.naming import in_words
from tests.released.surface import flags

ROOT = Path(__file__).parents[1]
ADVICE = Text(
    'Give `ss`, `unit="gal"` or `force=True`, or use `import_map()`.',
    'Isi `ss`, `unit="gal"`, atau `force=True`, atau gunakan `import_map()`.',
)


def strings_in(folder):
    """Every string in the source that is not a docstring, with its file."""
    for path in sorted((ROOT / folder).rglob("*.py")):
        nodes = list(ast.walk(ast.parse(path.read_text("utf-8"))))
        docstrings = {id(node.value) for node in nodes if isinstance(node, ast.Expr)}
        for node in nodes:
            is_string = isinstance(node, ast.Constant) and isinstance(node.value, str)
            if is_string and id(node) not in docstrings:
                yield path.name, node.value


@pytest.fixture(scope="module")
def strings():
    return [*strings_in("hazard"), *strings_in("maps")]


def test_each_front_end_has_its_own_words():
    assert ADVICE.say("en") == ADVICE.en
    with named_by(as_flag):
        said = ADVICE.say("en")
    assert said == "Give --ss, --unit gal or --force, or use `sni-hazard maps import`."
    with named_by(in_words):
        assert ADVICE.say("id").startswith("Isi Ss, ")
        assert "`" not in ADVICE.say("en")


def test_what_a_user_typed_is_not_taken_for_an_argument():
    with named_by(as_flag):
        assert "--" not in Text("{typed}", "{typed}").format(typed=quoted("`ss`")).say("en")


def test_the_library_names_no_flag_or_command(strings):
    pattern = re.compile(r"(?<![\w(-])--[a-z]{2}|\(--[a-z]+\)|`sni-hazard ")
    # The starter spec is written by the command line, and its comments say how to run it there.
    assert {file for file, text in strings if pattern.search(text)} == {"spec_templates.py"}


def test_every_argument_that_is_named_has_its_flag(strings):
    surface = [line.split(" ", 1)[1] for line in flags()]
    known = {line.split()[-1] for line in surface} | {f"`{line}`" for line in surface}
    unknown = set()
    for file, sentence in strings:
        for mention in mentions_in(sentence):
            shown = as_flag(mention._replace(value=None), "en")
            is_function = mention.name.endswith("()")
            if shown not in known or (is_function and mention.name[:-2] not in hazard.__all__):
                unknown.add((file, mention.name))
    assert unknown == set()
