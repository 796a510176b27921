import pytest


@pytest.mark.parametrize(
    ("command", "english", "indonesian"),
    [
        ("lookup --ss abc", '--ss: "abc" is not a number', '--ss tidak sah: "abc" bukan'),
        ("lookup --zone 2.5", "--zone: It must be a whole number", "harus bilangan bulat"),
        ("lookup --sss 1", "No such option: --sss", "Opsi --sss tidak dikenal"),
        ("soil a.csv --shet 1", "Did you mean --", "Mungkin maksud Anda --"),
        ("lookup --json=3", "--json takes no value", "--json tidak memakai nilai"),
        ("soil", "LOG is missing", "LOG belum diisi"),
        ("maps export", "--output is missing", "--output belum diisi"),
        ("maps remove a b", "not expected: b", "tidak diharapkan: b"),
        ("maps digitise a.png --page 0", "at least 1", "paling kecil 1"),
        ("lookp", "No such command: lookp", "Perintah lookp tidak dikenal"),
    ],
)
def test_a_mistake_in_the_options_is_named_in_both_languages(cli, command, english, indonesian):
    run = cli(*command.split())
    assert (run.code, run.err[:7]) == (2, "Error: ")
    assert english in run.err
    run = cli(*command.split(), "--lang", "id")
    assert (run.code, run.err[:11]) == (2, "Kesalahan: ")
    assert indonesian in run.err


def test_an_option_at_the_end_may_lack_its_value(cli):
    assert "--ss memerlukan nilai" in cli("lookup", "--lang", "id", "--ss").err
