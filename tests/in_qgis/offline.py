"""Run by itself, from a ZIP that carries its libraries, where there is no network."""

import socket

from driving import press, reload_plugin, run


def test_set_up_then_a_map_then_an_update(panel, monkeypatch):
    from ugsolar_qgis import toolkit

    assert [name for _, name in socket.if_nameindex() if name.startswith("e")] == []
    monkeypatch.delenv("UGSOLAR_PYTHON")
    press(panel.setup.install, panel.setup.runner)
    assert panel.setup.status.text().startswith("Ready"), panel.setup.log.toPlainText()
    panel = reload_plugin()
    run(panel)
    assert panel.ranking.table.rowCount() == 136

    (version,) = toolkit.environment().glob("lib/*/site-packages/ugsolar_gis/version.py")
    version.write_text('__version__ = "0.0.10"\n')
    panel = reload_plugin()
    assert "is version 0.0.10" in panel.notice.text.text() and panel.notice.isVisible()
    press(panel.notice.button, panel.setup.runner)
    assert panel.setup.status.text().startswith("Ready"), panel.setup.log.toPlainText()
    assert "already satisfied: numpy" in panel.setup.log.toPlainText()
    assert reload_plugin().notice.isHidden()
