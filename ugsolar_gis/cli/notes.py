"""Which of a result's notes the terminal shows."""

import re
import sys
import textwrap
from collections.abc import Iterable, Sequence
from typing import TextIO

from ugsolar_gis.cli.session import is_for_a_program, pass_on
from ugsolar_gis.notes import Caution, Reading, of_kind

_WIDTH = 100
_READING_LINES = 2


def without_control_codes(text: str) -> str:
    """Keep a name from a file from sending the terminal commands."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text)


def print_paragraphs(
    paragraphs: Iterable[str], file: TextIO | None = None, most_lines: int | None = None
) -> None:
    """Print each text wrapped, and cut short after ``most_lines``."""
    wrapper = textwrap.TextWrapper(
        _WIDTH,
        break_on_hyphens=False,
        break_long_words=False,
        max_lines=most_lines,
        placeholder=" … (see --explain)",
    )
    for text in paragraphs:
        print(wrapper.fill(without_control_codes(text)), file=file)


def print_notes(notes: Sequence[str], explain: bool) -> None:
    """Print how the inputs were read, and what could change a decision; or else every note."""
    if explain:
        print_paragraphs(notes)
        return
    _print_readings_briefly(notes)
    print_paragraphs(of_kind(notes, Caution))
    if len(of_kind(notes, Reading, Caution)) < len(notes):
        print("--explain adds the assumptions, methods and credits.")


def print_notes_aside(notes: Sequence[str], explain: bool) -> None:
    """Print to standard error, for a command whose standard output is CSV or JSON."""
    if is_for_a_program():
        pass_on(notes)
    elif explain:
        print_paragraphs(notes, sys.stderr)
    else:
        _print_readings_briefly(notes, sys.stderr)


def _print_readings_briefly(notes: Sequence[str], file: TextIO | None = None) -> None:
    readings = [note for note in notes if isinstance(note, Reading)]
    if len(readings) > _READING_LINES:
        text = f"Read {'; '.join(reading.gist for reading in readings)}."
    else:
        text = " ".join(reading.brief for reading in readings)
    if readings:
        print_paragraphs([text], file, _READING_LINES)
