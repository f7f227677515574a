"""The algorithms as the toolbox, the model builder and qgis_process run them."""

import os
import subprocess

import pytest
from maps import ACROSS, PUBLISHED, acads
from programs import PATH, QGIS_PROCESS, ROOT, plugins_folder
from qgis.core import (
    QgsApplication,
    QgsFeatureRequest,
    QgsLayerTreeModel,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsProject,
    QgsVectorLayer,
)
from qgis.gui import QgsLayerTreeView
from qgis.PyQt import sip
from qgis.PyQt.QtTest import QSignalSpy

import slopescreen
from slopescreen.plugin.processing.algorithms.screen_corridor import ScreenCorridor

PROFILES = "slopescreen:analyse_profiles"


@pytest.fixture
def registry(qgis_processing):
    plugin = slopescreen.classFactory(None)
    plugin.initProcessing()
    yield QgsApplication.processingRegistry()
    plugin.unload()
    QgsProject.instance().clear()
    assert QgsApplication.processingRegistry().providerById("slopescreen") is None


@pytest.fixture
def parameters(site):
    return site.parameters(dem=site.raster(acads), lines=site.layer("lines", [ACROSS]))


def test_every_parameter_has_help(registry):
    for name in ("slopescreen:screen_corridor", PROFILES):
        assert "screening" in registry.algorithmById(name).shortHelpString()
    for algorithm in registry.providerById("slopescreen").algorithms():
        assert algorithm.shortHelpString()
        assert [own.name() for own in algorithm.parameterDefinitions() if not own.help()] == []


@pytest.fixture
def layers_panel(qgis_iface, monkeypatch):
    """Newer Processing asks the desktop where to put layers, and pytest-qgis's has no panel."""
    view = QgsLayerTreeView()
    view.setModel(QgsLayerTreeModel(QgsProject.instance().layerTreeRoot(), view))
    monkeypatch.setattr(qgis_iface, "layerTreeView", lambda: view, raising=False)
    yield
    sip.delete(view)


@pytest.mark.usefixtures("layers_panel")
def test_selected_lines_of_a_memory_layer_arrive_as_styled_layers(registry, site, parameters):
    import processing

    stored = QgsVectorLayer(site.layer("two", ["LINESTRING (60 0, 70 0)", ACROSS]))
    lines = QgsProject.instance().addMapLayer(stored.materialize(QgsFeatureRequest()))
    lines.selectByIds([2])
    parameters["LINES"] = QgsProcessingFeatureSourceDefinition(
        lines.id(), selectedFeaturesOnly=True
    )
    processing.runAndLoadResults(PROFILES, parameters)
    (slips,) = QgsProject.instance().mapLayersByName("Critical slips")
    assert [feature["fos"] for feature in slips.getFeatures()] == [PUBLISHED]
    assert slips.renderer().rootRule().children()[0].label() == "under 1.0"


def test_background_tasks_in_a_row(registry, site, parameters):
    for _ in range(5):
        context, feedback = QgsProcessingContext(), QgsProcessingFeedback()
        task = QgsProcessingAlgRunnerTask(
            registry.algorithmById(PROFILES), parameters, context, feedback
        )
        finished = QSignalSpy(task.executed)
        QgsApplication.taskManager().addTask(task)
        assert finished.wait(60_000) and finished[0][0]
        assert feedback.progress() == 100
    assert site.rows("sections")[0]["fos"] == PUBLISHED


def test_a_model_feeds_an_output_to_the_next_step(registry, site, parameters):
    source, model = QgsProcessingModelChildParameterSource, QgsProcessingModelAlgorithm("m")
    steps = {
        PROFILES: {name: source.fromStaticValue(value) for name, value in parameters.items()},
        "native:savefeatures": {
            "INPUT": source.fromChildOutput("analyse_profiles", "SLIPS"),
            "OUTPUT": source.fromStaticValue(str(site.folder / "copy.gpkg")),
        },
    }
    for name, inputs in steps.items():
        child = QgsProcessingModelChildAlgorithm(name)
        child.setChildId(name.split(":")[1])
        for key, value in inputs.items():
            child.addParameterSources(key, [value])
        model.addChildAlgorithm(child)
    assert model.run({}, QgsProcessingContext(), QgsProcessingFeedback())[1]
    assert site.rows("copy", site.folder / "copy.gpkg")[0]["fos"] == PUBLISHED


def test_the_dialog_gets_our_message_before_the_run(site, parameters):
    parameters |= {"ROADS": parameters.pop("LINES"), "SPACING": 0.001}
    ok, message = ScreenCorridor().create().checkParameterValues(parameters, QgsProcessingContext())
    assert (ok, message[:15]) == (False, "spacing: 0.001 ")


def test_qgis_process(site, parameters, tmp_path):
    plugins = plugins_folder(tmp_path / "data")
    plugins.mkdir(parents=True)
    (plugins / "slopescreen").symlink_to(ROOT)
    environment = {**os.environ, "XDG_DATA_HOME": str(tmp_path / "data"), "PATH": PATH}
    environment.pop("QGIS_CUSTOM_CONFIG_PATH", None)
    flags = [f"--{name}={value}" for name, value in parameters.items()]
    for arguments in (["plugins", "enable", "slopescreen"], ["run", PROFILES, *flags]):
        done = subprocess.run(
            [QGIS_PROCESS, *arguments], env=environment, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
    assert site.rows("sections")[0]["fos"] == PUBLISHED
