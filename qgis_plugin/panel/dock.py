"""The dock panel: forms above, results below, and the algorithms in between."""

from __future__ import annotations

import contextlib
import datetime
import html
from pathlib import Path

from qgis import core, gui
from qgis.PyQt import QtWidgets as W
from qgis.PyQt.QtCore import QStandardPaths, QTimer, QUrl
from qgis.PyQt.QtGui import QDesktopServices

from .. import results, settings, toolkit, widgets
from ..child import Failure
from ..jobs import Runner
from ..setup.dialog import SetupDialog
from .map_form import MapForm
from .sites_form import SitesForm
from .views import Probe, Ranking

TITLE = "Uganda Solar"


class Panel(gui.QgsDockWidget):
    def __init__(self, iface: gui.QgisInterface) -> None:
        super().__init__(TITLE)
        self.setObjectName("UgandaSolarPanel")
        self.iface, self.runner, self.setup = iface, Runner(), SetupDialog(self)
        self.map, self.sites = MapForm(), SitesForm()
        self.ranking, self.probe = Ranking(iface.mapCanvas()), Probe(iface.mapCanvas())
        self.forms = _tabs(Map=self.map, Sites=self.sites)
        self.views = _tabs(Results=self.ranking, Point=self.probe)
        self.folder = gui.QgsFileWidget()
        self.folder.setStorageMode(gui.QgsFileWidget.StorageMode.GetDirectory)
        self.folder.lineEdit().setPlaceholderText("Save beside the project, or in Documents")
        self.run, self.cancel = W.QPushButton("Make map"), W.QPushButton("Cancel")
        self.configure, self.bar = W.QPushButton("Set up…"), W.QProgressBar()
        self.notice = widgets.plain_label(
            "The toolkit is not installed yet. Press Set up to begin."
        )
        self.notice.setStyleSheet("background: #fff3cd; color: #222; padding: 6px")

        self.setWidget(W.QWidget())
        layout = W.QVBoxLayout(self.widget())
        for widget in (
            self.notice,
            self.forms,
            widgets.row(self.folder, self.configure),
            widgets.row(self.bar, self.run, self.cancel),
        ):
            layout.addWidget(widget)
        layout.addWidget(self.views, 1)
        self._connect()
        self._restore()
        self._set_busy(False)

    def _connect(self) -> None:
        self.run.clicked.connect(self._start)
        self.cancel.clicked.connect(self.runner.cancel)
        self.configure.clicked.connect(self.setup.show)
        self.setup.ready.connect(lambda: self._set_busy(self.runner.task is not None))
        self.forms.currentChanged.connect(lambda i: self.run.setText(("Make map", "Find sites")[i]))
        self.ranking.export.clicked.connect(self._export)
        self.ranking.report.clicked.connect(self._open_report)
        self.probe.tool.canvasClicked.connect(self._probe)
        self.runner.busy.connect(self._set_busy)
        self.runner.staged.connect(self.bar.setFormat)
        self.runner.progressed.connect(lambda percent: self.bar.setValue(int(percent)))
        self.runner.failed.connect(lambda text: self._say(text, core.Qgis.MessageLevel.Critical))
        self.runner.warned.connect(self._warn)
        project = core.QgsProject.instance()
        project.readProject.connect(self._restore)
        # After the layer tree has caught up with the project.
        self._soon = QTimer(self)
        self._soon.setSingleShot(True)
        self._soon.timeout.connect(self.ranking.refresh)
        for signal in (project.layersAdded, project.layersRemoved):
            signal.connect(self._layers_changed)

    def _layers_changed(self, *_: object) -> None:
        self._soon.start(0)

    def _remembered(self) -> dict[str, W.QWidget]:
        return {**self.map.remembered, **self.sites.remembered, "folder": self.folder}

    def _restore(self, *_: object) -> None:
        stored = settings.choices()
        for name, widget in self._remembered().items():
            with contextlib.suppress(KeyError, TypeError, ValueError):
                widgets.restore(widget, stored[name])
        self.ranking.refresh()

    def _remember(self) -> None:
        settings.remember({name: widgets.state(w) for name, w in self._remembered().items()})

    def _set_busy(self, busy: bool) -> None:
        installed = bool(toolkit.interpreter())
        self.notice.setVisible(not installed)
        self.run.setEnabled(installed and not busy)
        self.cancel.setEnabled(busy)
        self.bar.setValue(0)
        self.bar.setFormat("")

    def _say(self, text: str, level: core.Qgis.MessageLevel, more: str = "") -> None:
        seconds = 0 if level == core.Qgis.MessageLevel.Critical else 15
        shown = [html.escape(part, quote=False) for part in (text, more) if part]
        self.iface.messageBar().pushMessage(TITLE, *shown, level, seconds)

    def _warn(self, warnings: list[str]) -> None:
        if warnings:
            self._say(warnings[0], core.Qgis.MessageLevel.Warning, "\n\n".join(warnings[1:]))

    def _new_folder(self, job: str) -> Path:
        """A lasting folder of the run's own, so that open layers are never overwritten."""
        documents = QStandardPaths.writableLocation(
            QStandardPaths.StandardLocation.DocumentsLocation
        )
        home = Path(core.QgsProject.instance().homePath() or documents or Path.home()) / "ugsolar"
        stamp = datetime.datetime.now().strftime("%Y%m%d-%H%M%S")
        return results.unused(Path(self.folder.filePath() or home), f"{job}-{stamp}")

    def _start(self) -> None:
        job = "sites" if self.forms.currentWidget() is self.sites else "map"
        try:
            parameters = {
                **self.map.parameters(),
                **(self.sites.parameters() if job == "sites" else {}),
            }
        except Failure as failure:
            self.runner.failed.emit(str(failure))
            return
        self._remember()
        self.runner.algorithm(job, {**parameters, "OUTPUT": str(self._new_folder(job))}, self._show)

    def _show(self, outputs: dict, context: core.QgsProcessingContext) -> None:
        project, canvas = core.QgsProject.instance(), self.iface.mapCanvas()
        results.load(Path(outputs["OUTPUT"]), project)
        self.ranking.refresh()
        self.views.setCurrentWidget(self.ranking)
        districts = results.newest(project)["districts"]
        extent = canvas.mapSettings().layerExtentToOutputExtent(districts, districts.extent())
        canvas.setExtent(extent.scaled(1.05))
        canvas.refresh()

    def _probe(self, point: core.QgsPointXY, button: object = None) -> None:
        try:
            parameters = {**self.map.source_parameters(), "MONTHLY": True, "OUTPUT": "memory:"}
        except Failure as failure:
            self.runner.failed.emit(str(failure))
            return
        self.views.setCurrentWidget(self.probe)
        self.runner.algorithm(
            "point", {**parameters, "INPUT": self.probe.layer_at(point)}, self.probe.show_values
        )

    def _open_report(self) -> None:
        report = results.folder_of(self.ranking.layer()) / "report.html"
        QDesktopServices.openUrl(QUrl.fromLocalFile(str(report)))

    def _export(self) -> None:
        parent = W.QFileDialog.getExistingDirectory(self, "Export the results to")
        try:
            if parent:
                target = results.export(results.folder_of(self.ranking.layer()), Path(parent))
                self._say(f"Exported to {target}", core.Qgis.MessageLevel.Success)
        except Failure as failure:
            self.runner.failed.emit(str(failure))

    def shut_down(self) -> None:
        """Undo everything that reaches outside the panel."""
        self._remember()
        for runner in (self.runner, self.setup.runner):
            runner.stop()
        project = core.QgsProject.instance()
        project.readProject.disconnect(self._restore)
        for signal in (project.layersAdded, project.layersRemoved):
            signal.disconnect(self._layers_changed)
        self.probe.activate(False)
        self.probe.tool.deleteLater()
        self.setup.close()


def _tabs(**pages: W.QWidget) -> W.QTabWidget:
    tabs = W.QTabWidget()
    for title, page in pages.items():
        tabs.addTab(page, title)
    return tabs
