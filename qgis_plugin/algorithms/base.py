"""What every algorithm does: parameters to flags, one command, and its failure in words."""

from __future__ import annotations

import html
import tempfile
from pathlib import Path
from typing import ClassVar

from qgis import core
from qgis.PyQt.QtGui import QIcon

from .. import toolkit
from ..child import Cancelled, Failure
from . import options
from .call import Call
from .parameters import Option


class Algorithm(core.QgsProcessingAlgorithm):
    """A command that writes one file. Subclasses add inputs, or replace ``perform``.

    The methods in camelCase, and ``name`` and ``icon``, are those that QGIS calls.
    """

    command: ClassVar[str]  # the words after "ugsolar"
    title: ClassVar[str]
    summary: ClassVar[str]
    accepted: ClassVar[list[Option]] = []  # the parameters that become flags of the same name

    def name(self) -> str:
        return self.command.split()[-1]

    def displayName(self) -> str:
        return self.title

    def shortHelpString(self) -> str:
        return html.escape(self.summary, quote=False)

    def icon(self) -> QIcon:
        return QIcon(str(toolkit.ICON))

    def createInstance(self) -> Algorithm:
        return type(self)()

    def initAlgorithm(self, config: dict | None = None) -> None:
        for parameter in self.inputs():
            self.addParameter(parameter)
        for option in self.accepted:
            self.addParameter(option.make_parameter())
        self.addParameter(self.destination())

    def processAlgorithm(
        self,
        parameters: dict,
        context: core.QgsProcessingContext,
        feedback: core.QgsProcessingFeedback,
    ) -> dict:
        try:
            with tempfile.TemporaryDirectory(prefix="ugsolar-") as scratch:
                call = Call(self, parameters, context, feedback, Path(scratch))
                for option in self.accepted:
                    call.flags.extend(option.flags_for(call))
                return self.perform(call)
        except Cancelled:
            return {}
        except Failure as failure:
            raise core.QgsProcessingException(str(failure)) from None

    def inputs(self) -> list[core.QgsProcessingParameterDefinition]:
        """Make the parameters that come before the options, and that a subclass reads itself."""
        return []

    def destination(self) -> core.QgsProcessingDestinationParameter:
        """Make the parameter OUTPUT."""
        raise NotImplementedError

    def perform(self, call: Call) -> dict:
        """Do the work, and return the outputs by name."""
        output = call.output_path("OUTPUT")
        printed = self.run_command(call, f"--output={output}")
        call.feedback.pushConsoleInfo(printed)
        return {"OUTPUT": output}

    def command_words(self, call: Call) -> list[str]:
        """Return the words that come before the flags."""
        return self.command.split()

    def run_command(self, call: Call, *more_flags: str) -> str:
        """Run the command, and return what it prints. Its messages name our fields, not flags."""
        titles = dict(options.TITLES)
        for option in self.accepted:
            titles[option.name.lower()] = option.title
        arguments = [*self.command_words(call), *call.flags, *more_flags]
        subject = self._subject(call)
        if subject:
            arguments += ["--", subject]  # or a southern latitude would be read as a flag
        return toolkit.run(arguments, call.feedback, titles)

    def _subject(self, call: Call) -> str | None:
        """Return the command's one argument that has no flag, if it has one."""
        if self.parameterDefinition("PLACE"):
            return call.text("PLACE").strip()
        if self.parameterDefinition("INPUT"):
            return call.input_path("INPUT")
        return None
