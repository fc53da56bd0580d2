"""Which of a result's notes the terminal shows."""

import re
import sys
import textwrap
from collections.abc import Iterable, Sequence
from typing import TextIO

from ugsolar_gis.cli.session import is_for_a_program, send_notes_to_program
from ugsolar_gis.notes import Caution, Reading, brief_forms, notes_of_kind

_WIDTH = 100  # characters
_READING_LINES = 2
_CAUTION_LINES = 5


def without_control_codes(text: str) -> str:
    """Blank any control codes, so that a name from a file cannot send the terminal commands."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text)


def _wrapper(most_lines: int | None = None) -> textwrap.TextWrapper:
    return textwrap.TextWrapper(
        _WIDTH,
        break_on_hyphens=False,
        break_long_words=False,
        max_lines=most_lines,
        placeholder=" … (see --explain)",
    )


def print_paragraphs(
    paragraphs: Iterable[str], file: TextIO | None = None, most_lines: int | None = None
) -> None:
    """Print each text wrapped, and cut short after ``most_lines``."""
    for text in paragraphs:
        print(_wrapper(most_lines).fill(without_control_codes(text)), file=file)


def print_notes(notes: Sequence[str], explain: bool, cautions: Sequence[str] | None = None) -> None:
    """Print how the inputs were read and the first few cautions; or else every note.

    ``cautions`` are the brief ones by importance, if that is not their order among ``notes``.
    """
    if explain:
        print_paragraphs(notes)
        return
    if cautions is None:
        cautions = brief_forms(notes, Caution)
    _print_readings_briefly(notes)
    room = _CAUTION_LINES - 1 if notes_of_kind(notes, Reading) else _CAUTION_LINES
    fitting = _first_that_fit(cautions, room)
    print_paragraphs(fitting)
    left_out = len(cautions) - len(fitting)
    if left_out > 0:
        print(
            f"--explain adds {left_out} more caution(s), and the assumptions, methods and credits."
        )
    elif len(notes_of_kind(notes, Reading)) < len(notes):
        print("--explain adds the assumptions, methods and credits.")


def _first_that_fit(paragraphs: Sequence[str], most_lines: int) -> list[str]:
    """Take paragraphs up to the first that would not fit whole in so many lines."""
    fitting = []
    lines = 0
    for paragraph in paragraphs:
        lines += len(_wrapper().wrap(paragraph))
        if lines > most_lines:
            break
        fitting.append(paragraph)
    return fitting


def print_notes_aside(notes: Sequence[str], explain: bool) -> None:
    """Print to standard error, for a command whose standard output is CSV or JSON."""
    if is_for_a_program():
        send_notes_to_program(notes)
    elif explain:
        print_paragraphs(notes, sys.stderr)
    else:
        _print_readings_briefly(notes, sys.stderr)


def _print_readings_briefly(notes: Sequence[str], file: TextIO | None = None) -> None:
    readings = [note for note in notes if isinstance(note, Reading)]
    text = " ".join(reading.brief for reading in readings)
    if len(readings) > 1 and len(_wrapper().wrap(text)) > _READING_LINES:
        text = f"Read {'; '.join(reading.gist for reading in readings)}."
    if readings:
        print_paragraphs([text], file, _READING_LINES)
