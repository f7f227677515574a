"""An area's raster, its score against known slides, and calibration."""

import csv

import numpy as np
import pytest
import rasterio
from hypothesis import given
from hypothesis import strategies as st
from maps import ACADS_FOS, LOCAL, UTM, acads, box, point, transformer
from pdf_text import has, pages
from qgis.core import QgsProcessingException

from slopescreen.plugin.dock.answers.reopened import answer_stored
from slopescreen.plugin.processing.algorithms.calibrate_soils import CalibrateSoils
from slopescreen.plugin.processing.algorithms.score_results import ScoreResults
from slopescreen.plugin.processing.algorithms.screen_area import ScreenArea
from slopescreen.plugin.proof.skill import caught, skill
from slopescreen.plugin.screening.area import block

SOIL = "name,gamma,c,phi\nsoil,19,6,30\n"
SQUARE = -150, -150, 150, 150


def factors(site, *places):
    with rasterio.open(site.folder / "out_safety.tif") as file:
        found = file.sample(
            [transformer(LOCAL, file.crs.to_wkt())(*at) for at in places], masked=True
        )
        return np.array([values.filled(np.nan)[0] for values in found])


def knolls(east, north):
    return 300 + 14 * np.sin(east / 23) * np.cos(north / 31) + 0.3 * east


def area(site, level=knolls, cell=10, extent=SQUARE, crs=UTM, **given):
    given.setdefault("soils", site.text("s.csv", SOIL))
    return site.run(ScreenArea, dem=site.raster(level, crs, cell, extent), **given)


@pytest.mark.parametrize("crs", [UTM, "EPSG:4326"])
def test_a_published_slope_at_any_bearing_is_weakest_where_its_slip_starts(site, crs):
    def turned(east, north):
        return acads(40 + 0.8 * east + 0.6 * north, 0)

    area(
        site,
        turned,
        1,
        (-40, -40, 40, 40),
        crs,
        soils=site.text("a.csv", "gamma,c,phi\n20,3,19.6\n"),
        cell_size=3,
    )
    along = np.arange(-20, 22, 1.5)
    found = factors(site, *zip(0.8 * along, 0.6 * along))
    assert found.min() == pytest.approx(ACADS_FOS, rel=0.03) and 4 < along[found.argmin()] < 12
    assert found[0] == 10  # level ground, beyond the toe


def test_a_cell_has_the_factor_of_its_own_section_whatever_lies_beside_it(site, monkeypatch):
    strong, weak = (
        {"unit": name, "gamma": 19.0, "c": c, "phi": 30.0} for name, c in (("a", 12.0), ("b", 3.0))
    )
    given = {
        "geology": site.layer(
            "geology", [(box(-99, -99, 3, 99), strong), (box(3, -99, 99, 12), weak)]
        ),
        "wells": site.layer("wells", [(point(0, 0), {"water_depth": 1.0})]),
        "soil_depth": 2,
        "soils": None,
    }
    places = [(east, north) for east in range(-30, 31, 10) for north in range(-30, 31, 10)]
    area(site, extent=(-50, -50, 50, 50), **given)
    joined, (row,) = factors(site, *places), site.rows("sections")
    assert answer_stored(str(site.output), 1, None).result.fos == pytest.approx(
        row["fos"], rel=1e-4
    )
    with rasterio.open(site.folder / "out_safety.tif") as file:
        assert file.read(1, masked=True).min() == pytest.approx(row["fos"], rel=0.01)
    monkeypatch.setattr(block, "can_share_a_section", lambda below: False)
    area(site, extent=(-50, -50, 50, 50), **given)
    assert joined == pytest.approx(factors(site, *places), rel=0.02, nan_ok=True)
    assert (
        np.isnan(joined[-1]) and np.isfinite(joined[:21]).all()
    )  # no soil is mapped to the north-east


def test_a_polygon_bounds_the_area_and_every_export_works(site):
    area(site, within=site.layer("within", [box(-60, -60, 60, 60)]), soil_depth=2)
    assert np.isfinite(factors(site, (0, 0), (100, 0))).tolist() == [True, False]
    for ending in ("tif", "pdf", "xlsx", "gpkg", "dxf"):
        assert site.export(f"{ending}.{ending}").stat().st_size
    with pytest.raises(QgsProcessingException, match="no part of it has terrain"):
        area(site, within=site.layer("far", [box(900, 900, 990, 990)]))


hazards = st.lists(st.integers(0, 6), min_size=1, max_size=20).map(np.array)


@given(hazards, hazards)
def test_the_auc_counts_pairs_and_is_the_area_under_the_curve(slides, stable):
    found = skill(slides, stable)
    assert found.auc == pytest.approx((np.sign(slides[:, None] - stable).mean() + 1) / 2)
    across, up = found.curve
    assert (np.diff(across) * (up[1:] + up[:-1]) / 2).sum() == pytest.approx(found.auc)
    assert caught(stable, stable, 0.2).mean() == pytest.approx(0.2)


def test_the_interval_holds_the_true_auc_about_19_times_in_20():
    random = np.random.default_rng(0)
    ends = np.array(
        [skill(random.normal(1, 1, 80), random.normal(0, 1, 80)).interval for _ in range(400)]
    )
    assert ((ends[:, 0] < 0.7602) & (ends[:, 1] > 0.7602)).mean() == pytest.approx(0.95, abs=0.03)


@pytest.fixture
def inventory(site):
    """Generated: places slide where saturated soil with c = 6 kPa and φ = 30° fails."""
    area(site, soil_depth=2, saturation=1)
    places = np.random.default_rng(0).uniform(-130, 130, (200, 2))
    has_slid = factors(site, *places) < 1
    assert 30 < has_slid.sum() < 170
    return [(point(*at), {"slide": float(slid)}) for at, slid in zip(places, has_slid)]


def score(site, slides, **given):
    return site.run(
        ScoreResults, **{"results": str(site.output), "slides": slides, "output": None, **given}
    )


def test_a_score_of_points_polygons_and_background(site, inventory):
    found = score(
        site, site.layer("all", inventory, "EPSG:4326"), output=str(site.folder / "score.pdf")
    )
    assert (
        found["AUC"] == 1 > found["SLOPE_AUC"] > 0.5
        and found["WORST_FIFTH"] > found["WORST_TENTH"] > 0.1
    )
    assert has(
        pages(site.folder / "score.pdf")[0], "Slope angle alone", "slides outside the worst fifth"
    )
    slid, stood = ([wkt for wkt, cells in inventory if cells["slide"] == kind] for kind in (1, 0))
    assert score(site, site.layer("a", stood), stable=site.layer("b", slid))["AUC"] == 0
    assert 0.8 < score(site, site.layer("c", slid))["AUC"] < 1
    corners = [np.array(wkt[7:-1].split(), float) for wkt in slid[:8]]
    assert score(site, site.layer("d", [box(*at - 1, *at + 1) for at in corners]))["AUC"] > 0.7
    assert "too few slides" in site.log
    with pytest.raises(QgsProcessingException, match="no slide lies on screened ground"):
        score(site, site.layer("far", [point(5000, 0)]))


def test_a_corridor_is_scored_by_the_side_of_the_road(site):
    rows = site.screen(fan=0, soils=site.text("s.csv", SOIL))
    weak = 1 if rows[0]["fos_right"] < rows[0]["fos_left"] else -1
    places = [
        (point(10 * way, north), {"slide": float(way == weak)})
        for way in (1, -1)
        for north in (-20, 20)
    ]
    assert score(site, site.layer("slides", places))["AUC"] == 1


def test_calibration_finds_the_strengths_that_made_the_slides(site, inventory):
    given = {
        "dem": str(site.folder / "dem.tif"),
        "soil_depth": 2,
        "saturation": 1,
        "output": str(site.folder / "c.csv"),
    }
    given.update(
        cohesion_range="0 to 16",
        friction_range="30",
        soils=site.text("s.csv", "name,gamma,c,phi\nsoil,19,1,40\n"),
    )
    found = site.run(CalibrateSoils, slides=site.layer("all", inventory), **given)
    (row,) = csv.DictReader((site.folder / "c.csv").read_text(encoding="utf-8-sig").splitlines())
    assert (row["cohesion"], row["friction_angle"], row["unit_weight"]) == ("6", "30", "19")
    assert found["AUC"] > 0.98 > found["SLOPE_AUC"] and "too few" not in site.log
    with pytest.raises(QgsProcessingException, match="too few slides"):
        site.run(CalibrateSoils, slides=site.layer("few", inventory[:6]), **given)
