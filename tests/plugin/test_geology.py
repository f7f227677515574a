"""Soils from geology polygons and the table of units."""

import numpy as np
import pytest
from maps import PUBLISHED, acads, box
from qgis.core import QgsProcessingException

from slopescreen.solver.geometry.model import prepare
from slopescreen.solver.section_file import loads

EVERYWHERE = box(0, -50, 100, 50)
HEADER = "unit,name,thickness,unit_weight,cohesion,friction_angle,impenetrable\n"
TWO_UNITS = HEADER + "A,sand,,20,3,19.6,\nB,clay,3,18,20,10,\nB,rock,,,,,yes\n"


def soil_at(row, east, depth):
    model, x = prepare(loads(row["section_file"])[0]), np.array([east - 20.0])
    level = model.ground.level(x) - depth
    return [s.name for s in model.all_strata if s.top.level(x) > level][-1]


def mapped(site, polygons, soils=TWO_UNITS, **given):
    geology = site.layer("geology", [(wkt, {"code": unit}) for wkt, unit in polygons])
    return site.profiles(
        site.raster(acads), geology=geology, soils=site.text("s.csv", soils), **given
    )


def test_common_column_names_are_recognised_and_reported(site):
    attributes = {"Phi": 19.6, "Des_Phi": 4.0, "Cohesion": "3,0", "Gamma_kN_m": 20.0, "weak": 10.0}
    dem, geology = site.raster(acads), site.layer("geology", [(EVERYWHERE, attributes)])
    assert site.profiles(dem, geology=geology)[0]["fos"] == PUBLISHED
    assert 'friction angle from "Phi"' in site.rows("run")[0]["assumptions"]
    assert site.profiles(dem, geology=geology, friction_angle_field="WEAK")[0]["fos"] < 0.7


def test_one_unit_in_two_patches_with_a_hole_an_overlap_and_a_sliver(site):
    holed = "POLYGON ((0 -50, 45 -50, 45 50, 0 50, 0 -50), (25 -5, 30 -5, 30 5, 25 5, 25 -5))"
    polygons = [(box(55, -3, 60, 3), "A"), (holed, "A"), (box(45.2, -50, 100, 50), "b ")]
    (row,) = mapped(site, polygons)
    found = [soil_at(row, east, 1) for east in (22, 27, 44.9, 45.3, 57, 65)]
    assert found == ["sand", "no soil data", "sand", "clay", "sand", "clay"]
    assert [soil_at(row, 50, depth) for depth in (2.9, 3.1)] == ["clay", "rock"]
    assert soil_at(row, 57, 10) == "sand"
    assert row["notes"].count("Not analysed") == 1
    assert site.lines("slips")[0][:, 0].min() > 29.9


def test_a_line_along_a_shared_edge_takes_one_unit_throughout(site):
    (row,) = mapped(site, [(box(0, 0, 100, 50), "B"), (box(0, -40, 100, 0), "A")])
    assert list(site.section(row)["materials"]) == ["sand"]


def test_an_invalid_ring_is_mended(site):
    bow_tie = "POLYGON ((0 -50, 120 50, 120 -50, 0 50, 0 -50))"
    assert mapped(site, [(bow_tie, "A")])[0]["fos"] == PUBLISHED


def test_a_unit_with_no_soil_is_named(site):
    polygons = [(box(0, -3, 100, 50), "A"), (box(0, -50, 100, -3), "Qx")]
    rows = mapped(site, polygons, lines=["LINESTRING (20 0, 70 0)", "LINESTRING (20 -9, 70 -9)"])
    assert rows[0]["fos"] == PUBLISHED
    assert (rows[1]["fos"], '"Qx" has no soil' in rows[1]["status"]) == (None, True)
    assert "no soil is given for Qx" in site.log


def test_a_layer_that_meets_no_section_is_named(site):
    with pytest.raises(QgsProcessingException, match="geology: it gives no soil for any section"):
        mapped(site, [(box(900, 0, 950, 50), "A")])
    water = site.layer("water", [(box(900, 0, 950, 50), {"depth": 2.0})])
    with pytest.raises(QgsProcessingException, match="water: it gives no water depth"):
        site.profiles(site.raster(acads), water=water)
    assert not site.output.exists()


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (HEADER + "A,x,,1900,3,20,\n", "row 2, column unit_weight: 1900 is not a plausible"),
        (HEADER + 'A,x,,20,"1,500",20,\n', "column cohesion: .*thousands or decimals"),
        (HEADER + "A,x,,20,3,0.55,\n", "column friction_angle"),
        (HEADER + "A,x,,20,,20,\n", "column cohesion: the cell is blank"),
        (HEADER + "A,x,,20,soft,20,\n", '"soft" is not a number'),
        (HEADER + "A,x,,20,3,20,maybe\n", "column impenetrable"),
        (HEADER + "A,x,,20,3,20,\nA,y,,20,3,20,\n", "row 2, column thickness"),
        (TWO_UNITS, "2 units, but there are no polygons"),
        (HEADER, "no rows"),
        ("gamma,cohesion (torr),phi\n20,3,20\n", "no column is recognised as cohesion"),
        ("gamma,c,phi,Thickness (yd)\n20,3,20,6\n", "not recognised as the thickness"),
        ("gamma,c,phi,friction\n20,3,20,25\n", "could each be the friction angle"),
    ],
)
def test_a_bad_soils_table_is_refused_with_its_place(site, table, message):
    with pytest.raises(QgsProcessingException, match=f"s.csv: .*{message}"):
        site.profiles(site.raster(acads), soils=site.text("s.csv", table))


def test_no_default_stands_in_for_strength(site):
    with pytest.raises(QgsProcessingException, match="no soil is given"):
        site.profiles(site.raster(acads), soils=None)
