"""Style flags follow the chosen style."""

import re
from dataclasses import dataclass

import pytest

from pycartoon import Cel
from pycartoon.cli import main
from pycartoon.cli.parser import help_text, parse
from pycartoon.pipeline.registry import STYLES
from pycartoon.pipeline.style import option


@dataclass(frozen=True, eq=False, kw_only=True)
class Latecomer(Cel):
    """Declares a shared name last, and as another kind."""

    threshold: bool = option("flag", False, "a switch")


def test_a_shared_flag_takes_its_type_from_the_chosen_style(monkeypatch):
    monkeypatch.setitem(STYLES, "latecomer", Latecomer)
    for words, value in [
        ("--threshold 2 -s adaptive a.jpg", 2.0),
        ("-rs extremum --threshold auto a.jpg", "auto"),
        ("--style=latecomer --threshold a.jpg", True),
    ]:
        arguments, options = parse(words.split())
        assert (arguments.inputs, options) == (["a.jpg"], {"threshold": value})


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("-s adaptive --threshold 11", "from 0 to 10,"),
        ("-s extremum --threshold 2", "from 0 to 1,"),
        ("--levels 40", "from 2 to 32,"),
        ("-s attention --levels 70", "from 2 to 64,"),
        ("-s extremum --iterations 0", "from 1 to 20,"),
        ("-s toonify --iterations 51", "from 0 to 50,"),
    ],
)
def test_and_its_range(capsys, words, said):
    assert main([*words.split(), "a.jpg"]) == 2
    assert said in capsys.readouterr().err


def test_and_its_help():
    sections = {part.split(":")[0]: part for part in help_text(everything=True).split("\n\n")}
    assert re.search(r"--threshold X +higher keeps fewer contours; 0 to 10", sections["adaptive"])
    assert re.search(r"--threshold X +variance .*; 0 to 1 \| auto", sections["extremum"])
