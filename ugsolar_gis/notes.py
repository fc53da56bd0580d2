"""The kinds of note that a result carries, so that each output can choose which to show.

Every kind is a ``str``. Users get them as plain text, since h5py and YAML refuse subclasses.
"""

import textwrap
from collections.abc import Iterable
from typing import Self


class Note(str):
    """A text in full, with a ``brief`` form for outputs that have little room."""

    brief: str

    def __new__(cls, text: str, brief: str | None = None) -> Self:
        note = super().__new__(cls, text)
        note.brief = str(brief or text)
        return note


class Finding(Note):
    """Part of the answer."""


class Caution(Note):
    """A limit that could change a decision. A job gives only those that bear on its result."""


class Assumption(Note):
    """A value that was taken, and that the user may know better."""


class Method(Note):
    """How a figure was worked out."""


class Credit(Note):
    """Whose data or model was used."""


class Reading(Note):
    """What the parts of one input were taken for."""

    gist: str  # the input and its first use, to be listed among many


def as_plain_text(notes: Iterable[str]) -> list[str]:
    """Drop the notes' kinds."""
    return [str(note) for note in notes]


def notes_of_kind(notes: Iterable[str], *kinds: type[Note]) -> list[str]:
    """Select the notes that are of any of ``kinds``, in their order.

    >>> notes_of_kind([Method("By contours."), Caution("It is rough.")], Caution)
    ['It is rough.']
    """
    return [note for note in notes if isinstance(note, kinds)]


def brief_forms(notes: Iterable[str], kind: type[Note]) -> list[str]:
    """Give the brief form of each note of one ``kind``, once and in their order.

    >>> brief_forms([Method("By contours."), Caution("It is a rough guess.", "Rough.")], Caution)
    ['Rough.']
    """
    return list(dict.fromkeys(note.brief for note in notes if isinstance(note, kind)))


def lines_that_fit(texts: Iterable[str], width: int, most_lines: int) -> list[str]:
    """Run texts together and wrap them, up to the first that would not fit whole.

    >>> lines_that_fit(["It is rough.", "It is old.", "It is dear."], width=16, most_lines=2)
    ['It is rough. It', 'is old.']
    """
    lines: list[str] = []
    for text in texts:
        longer = textwrap.wrap(" ".join([*lines, text]), width, break_on_hyphens=False)
        if len(longer) > most_lines:
            break
        lines = longer
    return lines
