"""Whole runs: the generated example, and the real sites where they are at hand."""

import pytest
from qgis.core import QgsProject
from qgis.PyQt.QtGui import QImage

from slopescreen.tools.demo import demo

SOILS = "name,thickness,unit_weight,cohesion,friction_angle,impenetrable\n"
SOILS += "colluvium,3,18.5,5,30,\nbedrock,,,,,yes\n"


def test_the_demo_leaves_results_a_project_and_a_map(tmp_path, capsys):
    assert demo(tmp_path) == 0
    printed = capsys.readouterr().out
    assert "generated" in printed
    assert "Rank" in printed
    project = QgsProject()
    assert project.read(str(tmp_path / "demo.qgz"))
    assert [layer.isValid() for layer in project.mapLayers().values()] == [True] * 5
    image = QImage(str(tmp_path / "map.png"))
    colours = {image.pixelColor(x, y).name() for x in range(0, 1300, 3) for y in range(150, 550, 3)}
    assert {"#a50026", "#3f62ad"} <= colours


def test_medellin_as_it_comes(site, sites):
    folder = sites / "medellin"
    given = {"dem": str(folder / "dem.tif"), "geology": str(folder / "geology.geojson")}
    rows = site.screen(str(folder / "roads.geojson"), spacing=250, half_width=100, **given)
    assert {row["status"] for row in rows} == {"ok", "no terrain at the road"}
    assert all((row["status"] == "ok") == bool(row["fos"]) for row in rows)
    assert {slip["threat"] for slip in site.rows("slips")} == {"above", "undermines"}
    assert min(slip["depth_m"] for slip in site.rows("slips")) >= 0.99


def test_lozere_with_a_soils_table(site, sites):
    roads = f"{sites}/lozere/exemple_bdtopo.gpkg|layername=troncon_de_route"
    given = {"dem": f"{sites}/lozere/exemple_mnt.tif", "soils": site.text("soils.csv", SOILS)}
    rows = site.screen(
        roads, spacing=40, half_width=100, width_field="largeur_de_chaussee", **given
    )
    assert {row["status"] for row in rows} == {"ok"}
    assert any("covers only" in row["notes"] for row in rows)
    assert max(slip["depth_m"] for slip in site.rows("slips")) == pytest.approx(3, abs=0.01)
