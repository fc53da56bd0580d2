"""What ends every job's output: its notes, and where it was saved."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ugsolar_gis.cli.printing.paragraphs import print_notes
from ugsolar_gis.notes import Credit, Finding

if TYPE_CHECKING:  # these are slow to load, and --help has no need of them
    from ugsolar_gis.api.results import Result


def print_file_saved(path: str | None) -> None:
    """Say in which file the rows were saved, if they were."""
    if path:
        print(f"Saved in {path}.")


def where_saved(folder: str, kinds: frozenset[str]) -> str:
    """Say in which folder the results are, and what to open first."""
    if "report" in kinds:
        return f"\nSaved in {folder}: open report.html or map.png."
    return f"\nSaved in {folder}."


def print_notes_of(
    result: Result,
    explain: bool,
    other_notes: Sequence[str] = (),
    cautions: Sequence[str] | None = None,
) -> None:
    """Print a result's notes. ``other_notes`` are those that it keeps elsewhere, as findings."""
    credits = [Credit(f"Credit: {credit}.") for credit in result._run.credits]
    # The findings themselves have been printed above the tables.
    unsaid = [note for note in other_notes if not isinstance(note, Finding)]
    print_notes([*unsaid, *result._notes_with_kinds(), *credits], explain, cautions)
