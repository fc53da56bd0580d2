"""The command line: bad input and start-up."""

import io
import re
import subprocess
import sys
from contextlib import nullcontext

import pytest
from conftest import contents

from ugsolar_gis.cli import main


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("map --district Guluu", "Did you mean Gulu"),
        ("map --region Northen", "Did you mean Northern"),
        ("map --resolution 0", "--resolution"),
        ("map --resolution nan", "--resolution"),
        ("map --resolution 0.0001", "or coarser"),
        ("map --levels 5,4", "rising numbers"),
        ("map --levels a,b", "rising numbers"),
        ("map --bands 5000", "--bands"),
        ("map --bands 4 --levels 1,2", "together"),
        ("map --threshold 1 --top-percent 5", "together"),
        ("map --raster nope.tif", "does not exist"),
        ("map --model nope.json", "does not exist"),
        ("map --boundaries https://example.invalid/a.json", "web address"),
        ("map --format shp", "gpkg"),
        ("map -o taken/out", "Cannot write"),
        ("map --tilt 100", "--tilt"),
        ("sites --exclude taken@far", "not a distance"),
        ("point --lat 2", "--lon"),
        ("point --lat 32.9 --lon 2.25", "swapped"),
        ("point --lat north --lon 2", "not an angle"),
        ("fit taken", "no header"),
    ],
)
def test_bad_input_exits_2_with_advice_and_writes_nothing(cli, tmp_path, arguments, words):
    (tmp_path / "taken").write_text("a file")
    done = cli(*arguments.split(), code=2)
    assert words in done.stderr and not done.stdout
    assert list(contents(tmp_path)) == ["taken"]


def test_help_loads_no_heavy_library():
    code = "import sys, ugsolar_gis.cli; print({'numpy', 'pandas', 'shapely'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.parametrize("words", [[], ["map"], ["fetch"], ["fetch", "dem"], ["fetch", "power"]])
def test_the_program_offers_what_the_commands_declare(cli, words):
    command = [sys.executable, "-m", "ugsolar_gis", *words, "--help"]
    printed = subprocess.check_output(command, encoding="utf-8")
    listed = r"(?m)^  (?:-\w, )?([\w-]+) +(\S{1,8})"
    assert re.findall(listed, printed) == re.findall(listed, cli(*words, "--help").stdout) != []


def test_arguments_are_taken_as_typed_on_windows_too(monkeypatch):
    options = {}
    monkeypatch.setattr("ugsolar_gis.cli.app", lambda **given: options.update(given))
    monkeypatch.setattr("ugsolar_gis.cli.own_process", nullcontext)
    monkeypatch.setattr(sys, "stdout", io.StringIO())
    monkeypatch.setattr(sys, "stderr", io.StringIO())
    main()
    assert options["windows_expand_args"] is False
