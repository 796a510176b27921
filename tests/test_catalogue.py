"""Every message has its Indonesian in the catalogue."""

import ast
import re

import pytest
from babel.messages import Catalog

from hazard.text import Text
from hazard.translations import indonesian
from scripts.update_catalogue import ROOT, faults, messages_of_source, read_catalogue


@pytest.fixture(scope="module")
def catalogue():
    return read_catalogue()


def test_no_entry_is_missing_or_fuzzy_or_has_other_placeholders(catalogue):
    assert list(faults(messages_of_source(), catalogue)) == []


@pytest.mark.parametrize(
    ("translation", "flags", "fault"),
    [
        ("", (), "missing"),
        ("Isi `ss` di {row:d}.", ("fuzzy",), "fuzzy"),
        ("Isi `ss` di {baris:d}.", (), "placeholders differ"),
        ("Isi `ss` di {row}.", (), "placeholders differ"),
        ("Isi `s1` di {row:d}.", (), "placeholders differ"),
    ],
)
def test_a_bad_entry_is_found(translation, flags, fault):
    source, catalogue = Catalog(), Catalog()
    source.add("Give `ss` in {row:d}.")
    catalogue.add("Give `ss` in {row:d}.", translation, flags=flags)
    assert list(faults(source, catalogue)) == [f"{fault}: Give `ss` in {{row:d}}."]


def test_the_indonesian_keeps_to_the_standards_terms(catalogue):
    """A design category is "KDS D", and "tempat" is not the English "where"."""
    word_for_word = re.compile(r"[Kk]ategori ([A-F]\b|\{category)|, tempat ")
    assert [message.string for message in catalogue if word_for_word.search(message.string)] == []


def test_the_quick_reading_agrees_with_babel(catalogue):
    assert indonesian() == {message.id: message.string for message in catalogue if message.id}


def test_a_text_finds_its_indonesian_or_takes_the_one_given():
    assert Text("Site class").id == Text("Site class").say("id") == "Kelas situs"
    assert Text("Site class", "Jenis tanah").id == Text(en="Site class", id="Jenis tanah").say("id")
    assert Text("In no catalogue").id == "In no catalogue"


def test_every_message_is_a_literal_that_the_catalogue_can_find():
    hidden = []
    for path in (path for room in ("hazard", "maps", "api") for path in (ROOT / room).rglob("*.*")):
        if path.suffix == ".js" and path.name != "config.js":
            hidden += re.findall(r"""\bsay\((?!\s*["']).*""", path.read_text("utf-8"))
        elif path.suffix == ".py":
            for node in ast.walk(ast.parse(path.read_text("utf-8"))):
                if isinstance(node, ast.Call) and getattr(node.func, "id", None) == "Text":
                    # One literal is a message. Two computed strings are a message put together.
                    literals = [isinstance(each, ast.Constant) for each in node.args]
                    if literals not in ([True], [False, False]):
                        hidden.append(ast.unparse(node))
    assert hidden == []
