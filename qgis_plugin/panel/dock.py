"""The dock panel: its tabs, and the algorithms that their buttons run."""

from __future__ import annotations

import datetime
import html
from pathlib import Path
from typing import Callable

from qgis import core, gui
from qgis.PyQt import QtWidgets as W
from qgis.PyQt.QtCore import QStandardPaths, QTimer, QUrl
from qgis.PyQt.QtGui import QDesktopServices

from .. import results, widgets
from ..child import Failure
from ..jobs import Finished, Runner
from ..setup.dialog import SetupDialog
from ..setup.notice import Notice
from . import memory
from .borders import BorderChoice
from .map_form import MapForm
from .place_form import PlaceForm
from .printing.page import make_layout
from .ranking import Ranking
from .sites_form import SitesForm
from .size_form import SizeForm

TITLE = "Uganda Solar"
Level = core.Qgis.MessageLevel


class Panel(gui.QgsDockWidget):
    def __init__(self, iface: gui.QgisInterface) -> None:
        super().__init__(TITLE)
        self.setObjectName("UgandaSolarPanel")
        self.iface, self.runner, self.setup = iface, Runner(), SetupDialog(self)
        self.borders = BorderChoice()
        self.map, self.place = MapForm(self.borders), PlaceForm(iface.mapCanvas())
        self.sites, self.sizing = SitesForm(self.map), SizeForm(self.place)
        self.ranking, self.tabs = Ranking(iface.mapCanvas()), W.QTabWidget()
        pages = {"Map": self.map, "Sites": self.sites, "Results": self.ranking}
        for title, page in {**pages, "Place": self.place, "Off-grid": self.sizing}.items():
            self.tabs.addTab(page, title)
        self.folder = widgets.folder_box("Beside the project, or in Documents")
        self.folder.setToolTip("Where each run's folder is saved.")
        self.run, self.cancel = W.QPushButton(), W.QPushButton("Cancel")
        self.run.setStyleSheet("font-weight: bold; padding: 5px")
        self.configure, self.bar = W.QPushButton("Set up…"), W.QProgressBar()
        self.notice, self._progress = Notice(self.setup), widgets.row(self.bar, self.cancel)
        foot = widgets.form(
            {"Borders": self.borders, "Save in": widgets.row(self.folder, self.configure)}
        )
        self.setWidget(W.QWidget())
        self.widget().setLayout(
            widgets.column(self.notice, self.tabs, self.run, self._progress, foot)
        )
        self.widget().setMinimumWidth(self.fontMetrics().horizontalAdvance("0" * 50))
        self._connect()
        self._restore()
        self.notice.check()

    def _connect(self) -> None:
        for signal, action in (
            (self.run.clicked, self._start),
            (self.place.asked, self._show_place),
            (self.place.brief.clicked, self._brief),
            (self.place.hours.clicked, self._hours),
            (self.sizing.workbook.clicked, lambda: self._open(self.sizing.workbook_path)),
            (self.sites.download.clicked, self._download),
            (self.borders.download.clicked, self._download_borders),
            (self.ranking.print.clicked, self._print),
            (self.ranking.report.clicked, self._open_report),
            (self.ranking.export.clicked, self._export),
        ):
            signal.connect(self._guarded(action))
        self.cancel.clicked.connect(self.runner.cancel)
        self.configure.clicked.connect(self.setup.show)
        for signal in (self.tabs.currentChanged, self.notice.changed, self.runner.busy):
            signal.connect(self._follow)
        self.runner.busy.connect(self.bar.reset)
        self.runner.staged.connect(self._show_stage)
        self.runner.progressed.connect(lambda percent: self.bar.setValue(int(percent)))
        self.runner.failed.connect(lambda text: self._say(text, Level.Critical))
        self.runner.warned.connect(self._warn)
        project = core.QgsProject.instance()
        project.readProject.connect(self._restore)
        # After the layer tree has caught up with the project.
        self._soon = QTimer(self)
        self._soon.setSingleShot(True)
        self._soon.timeout.connect(self._follow)
        for signal in (project.layersAdded, project.layersRemoved):
            signal.connect(self._layers_changed)

    def _guarded(self, action: Callable[[], None]) -> Callable[..., None]:
        def attempt(*_: object) -> None:
            try:
                memory.save(self._remembered())
                action()
            except Failure as failure:
                self.runner.failed.emit(str(failure))

        return attempt

    def _layers_changed(self, *_: object) -> None:
        self._soon.start(0)

    def _remembered(self) -> dict[str, W.QWidget]:
        forms = (self.map, self.sites, self.place, self.sizing, self.borders)
        found = {name: widget for form in forms for name, widget in form.remembered.items()}
        return {**found, "folder": self.folder}

    def _restore(self, *_: object) -> None:
        memory.restore(self._remembered())
        self._follow()

    def _follow(self, *_: object) -> None:
        busy, action = self.runner.task is not None, self.tabs.currentWidget().action
        self.run.setText(action)
        self.run.setVisible(bool(action) and not busy)
        self._progress.setVisible(busy)
        for button in (
            self.run,
            self.place.brief,
            self.place.hours,
            self.sites.download,
            self.borders.download,
        ):
            button.setEnabled(self.notice.installed and not busy)
        for page in (self.sites, self.sizing, self.ranking, self.borders):
            page.refresh()

    def _show_stage(self, stage: str) -> None:
        self.bar.setFormat(stage)
        self.bar.setValue(0)

    def _say(self, text: str, level: core.Qgis.MessageLevel, more: str = "") -> None:
        shown = [html.escape(part, quote=False) for part in (text, more) if part]
        self.iface.messageBar().pushMessage(TITLE, *shown, level, 15 * (level != Level.Critical))

    def _warn(self, warnings: list[str]) -> None:
        if warnings:
            self._say(warnings[0], Level.Warning, "\n\n".join(warnings[1:]))

    def _home(self) -> Path:
        documents = QStandardPaths.writableLocation(
            QStandardPaths.StandardLocation.DocumentsLocation
        )
        usual = Path(core.QgsProject.instance().homePath() or documents or Path.home()) / "ugsolar"
        return Path(self.folder.filePath() or usual)

    def _new_folder(self, job: str) -> Path:
        """A lasting folder of the run's own, so that open layers are never overwritten."""
        return results.unused(self._home(), f"{job}-{datetime.datetime.now():%Y%m%d-%H%M%S}")

    def _start(self) -> None:
        page = self.tabs.currentWidget()
        if page is self.place:
            self._show_place()
        elif page is self.sizing:
            self._size()
        else:
            job = "map" if page is self.map else "sites"
            parameters = {**page.parameters(), "OUTPUT": str(self._new_folder(job))}
            self.runner.algorithm(job, parameters, self._show_run)

    def _show_run(self, finished: Finished) -> None:
        results.load(Path(finished.outputs["OUTPUT"]), core.QgsProject.instance())
        self.tabs.setCurrentWidget(self.ranking)
        self.ranking.refresh()
        self.iface.layerTreeCanvasBridge().setCanvasLayers()  # or it zooms out later, over ours
        self.ranking.zoom_to_all()

    def _place_parameters(self) -> dict[str, object]:
        return {
            **self.place.parameters(),
            **self.map.yield_parameters(),
            **self.borders.parameters(),
        }

    def _show_place(self) -> None:
        self.tabs.setCurrentWidget(self.place)
        self.place.clear()
        if self.runner.task is not None:
            raise Failure("Another job is running. Wait for it, then press Show values.")
        parameters = self._place_parameters()
        parameters.update(MONTHLY=True, OUTPUT="memory:")
        self.runner.algorithm("point", parameters, self.place.show_values)

    def _size(self) -> None:
        parameters = {**self.sizing.parameters(), **self.borders.parameters()}
        if not parameters["WEATHER"]:
            parameters.update(self.map.source_parameters())
        folder = self._new_folder("size")
        parameters["OUTPUT"] = str(folder / "systems.gpkg")
        parameters["WORKBOOK"] = str(folder / "systems.xlsx")
        self.runner.algorithm("size", parameters, self.sizing.show_sizes)

    def _brief(self) -> None:
        parameters = self._place_parameters()
        if "RASTER" in parameters:
            raise Failure("A brief is made from a model. On the Map tab, set “Values” to Model.")
        parameters["OUTPUT"] = str(self._new_folder("brief"))
        self.runner.algorithm("brief", parameters, lambda done: self._open(done.outputs["BRIEF"]))

    def _hours(self) -> None:
        parameters = self._place_parameters()
        parameters["OUTPUT"] = str(self._new_folder("hourly") / "generated_hours.csv")
        self.runner.algorithm("hourly", parameters, lambda done: self._open(done.outputs["OUTPUT"]))

    def _download(self) -> None:
        """The folder is shown from the start, since a second press goes on in the same one."""
        area = self.map.area_parameters()
        if "BOUNDARIES" in area:
            raise Failure("Data comes by region or district. Choose those that hold your layer.")
        self.sites.data.setFilePath(self.sites.data.filePath() or str(self._home() / "data"))
        parameters = {**area, "DATASET": 0, "OUTPUT": self.sites.data.filePath()}
        said = f"The data of {self.map.area_name()} is here. Press Find sites."
        self.runner.algorithm("fetch", parameters, lambda _: self._say(said, Level.Success))

    def _download_borders(self) -> None:
        parameters = self.borders.download_parameters()
        self.runner.algorithm("boundaries", parameters, self._use_official_borders)

    def _use_official_borders(self, _: Finished) -> None:
        self.borders.choose_official()
        memory.save(self._remembered())
        self._say("Every tab now uses the official borders.", Level.Success)

    def _print(self) -> None:
        self.iface.openLayoutDesigner(make_layout(core.QgsProject.instance()))

    def _open(self, path: str) -> None:
        if not Path(path).is_file():
            raise Failure(f"{path} is gone. Run it again.")
        if not QDesktopServices.openUrl(QUrl.fromLocalFile(path)):
            self._say(f"No program here opens it, but it is saved as {path}", Level.Info)

    def _open_report(self) -> None:
        self._open(str(results.folder_of(self.ranking.layer()) / "report.html"))

    def _export(self) -> None:
        parent = W.QFileDialog.getExistingDirectory(self, "Export the results to")
        if parent:
            target = results.export(results.folder_of(self.ranking.layer()), Path(parent))
            self._say(f"Exported to {target}", Level.Success)

    def shut_down(self) -> None:
        """Undo everything that reaches outside the panel."""
        memory.save(self._remembered())
        for runner in (self.runner, self.setup.runner, self.notice.runner):
            runner.stop()
        project = core.QgsProject.instance()
        project.readProject.disconnect(self._restore)
        for signal in (project.layersAdded, project.layersRemoved):
            signal.disconnect(self._layers_changed)
        self._soon.stop()
        self.place.shut_down()
        self.setup.close()
