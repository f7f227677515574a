"""The safety raster, written by GDAL and read back by rasterio and QGIS."""

from dataclasses import replace

import numpy as np
import pytest
import rasterio
from maps import ACADS_FOS, LOCAL, SAND, US_FEET, UTM, acads, execute, hillside, transformer
from osgeo import gdal, ogr
from qgis.core import QgsRasterLayer
from slopes import tan

from slopescreen.plugin.output.exports.safety_raster.raster import RASTER
from slopescreen.plugin.output.geopackage.reading.result_file import open_results
from slopescreen.plugin.output.request import Request
from slopescreen.plugin.screening.classes import COLOURS
from slopescreen.plugin.screening.outcome import Cancelled
from slopescreen.solver import InputError

pytestmark = pytest.mark.usefixtures("qgis_app")


def export(site, **given):
    request = Request(open_results(str(site.output)), **given)
    RASTER.write(request, str(site.folder / "safety.tif"))
    return "\n".join(request.journal.warnings)


def at(site, *points, crs=None):
    """Both bands at places in local metres, with NaN for nodata."""
    with rasterio.open(site.folder / "safety.tif") as file:
        places = zip(*transformer(LOCAL, crs or file.crs.to_wkt())(*np.array(points, float).T))
        values = np.array(list(file.sample(places)), float)
        return np.where(values == file.nodata, np.nan, values).T


def sand(site, **given):
    return site.screen(soils=site.text("sand.csv", SAND), min_depth=0, traffic=0, **given)


@pytest.mark.parametrize("crs", [UTM, "EPSG:4326", US_FEET])
def test_a_published_slope_in_any_crs(site, crs):
    site.profiles(site.raster(acads, crs), height_unit="m")
    export(site)
    (slip,) = site.rows("slips")
    fos, depth = at(site, (40, 0), (40, 1), (40, -1), (22, 0), (68, 0), (40, 1.6), (40, -1.6))
    assert fos[:3] == pytest.approx(ACADS_FOS, rel=0.01) and (fos[:3] <= slip["fos"]).all()
    assert depth[0] == pytest.approx(slip["depth_m"], rel=0.1)
    assert (fos[3:5] > 1.1 * ACADS_FOS).all()
    assert np.isnan([fos[5:], depth[5:]]).all()


def test_terrain_with_no_crs(site):
    site.profiles(site.raster(acads))
    own = open_results(str(site.output))
    results = replace(own, wkt="")
    RASTER.write(Request(results), str(site.folder / "safety.tif"))
    assert at(site, (40, 0), crs=UTM)[0] == pytest.approx(ACADS_FOS, rel=0.01)
    with rasterio.open(site.folder / "safety.tif") as file:
        assert file.crs is None


def test_each_side_of_a_road_has_its_own_slope_from_end_to_end(site):
    sand(site, roads=["LINESTRING (0 -24, 0 24)"], spacing=20)  # its end pieces are 24 m long
    assert export(site).startswith("Away from the critical slips")
    north = np.arange(-23, 23.5, 0.5)
    assert at(site, *((-12, y) for y in north))[0] == pytest.approx(2 * tan(35), rel=0.01)
    assert at(site, *((8.5, y) for y in north))[0] == pytest.approx(1.5 * tan(35), rel=0.01)
    assert np.isnan(at(site, (-12, 25.2), (-12, -25.2), (51.2, 0))).all()
    with rasterio.open(site.folder / "safety.tif") as file:
        assert file.descriptions == ("Lowest factor of safety", "Greatest depth of that slip (m)")
        assert file.profile["tiled"] and file.profile["compress"] == "deflate"


def test_no_cell_over_a_critical_slip_of_a_fan_is_higher(site):
    def twisted(east, north):
        return hillside(east + 0.5 * north * np.sign(east), north)

    site.screen(["LINESTRING (0 -10, 0 10)"], twisted, spacing=20, fan=30, fan_step=30)
    export(site)
    slips = site.rows("slips")
    assert len({slip["turn_deg"] for slip in slips}) == 2
    for slip, points in zip(slips, site.lines("slips")):
        assert (at(site, *points[:, :2])[0] <= slip["fos"]).all()


def test_a_bent_line_is_followed_and_the_lowest_wins_where_lines_cross(site):
    """The plane rises 1 in 2 along both legs of the bent line, and 1 in 4 along the other."""
    dem = site.raster(lambda east, north: 0.5 * east + 0.25 * north, box=(-10, -30, 70, 40))
    lines = ["LINESTRING (0 0, 40 0, 58 24)", "LINESTRING (20 -20, 20 20)"]
    site.profiles(dem, lines, soils=site.text("sand.csv", SAND), min_depth=0)
    export(site)
    fos, _ = at(site, (10, 0), (20, 0), (52, 16), (20, 12), (30, 20))
    assert fos[:4] == pytest.approx(tan(35) * np.array([2, 2, 2, 4]), rel=0.01)
    assert np.isnan(fos[4])


def test_gaps_in_the_terrain_are_nodata(site):
    def holed(east, north):
        return np.where((abs(east - 30) < 8) | (north > 10), np.nan, hillside(east, north))

    sand(site, level=holed, spacing=20)
    assert "For 1 of 3 sections, there is no slip" in export(site)
    fos, _ = at(site, (-12, 0), (30, 0), (-12, 20))
    assert np.isfinite(fos[0]) and np.isnan(fos[1:]).all()


def test_an_older_file_gives_its_critical_slips_and_says_so(site):
    site.profiles(site.raster(acads))
    execute(
        site.output, "ALTER TABLE slips DROP COLUMN search", "UPDATE slips SET fos = 0.99999999"
    )
    assert "only their critical slips are drawn" in export(site)
    fos, depth = at(site, (40, 0), (22, 0))
    assert 0.9999 < fos[0] < 1 and np.isnan(fos[1])
    assert depth[0] == pytest.approx(site.rows("slips")[0]["depth_m"])
    with rasterio.open(site.folder / "safety.tif") as file:
        assert "only their critical slips" in file.tags()["TIFFTAG_IMAGEDESCRIPTION"]


def test_qgis_loads_the_classes_of_the_run(site):
    site.profiles(site.raster(acads), class_breaks="1.1, 1.25, 1.5, 3")
    export(site)
    layer = QgsRasterLayer(str(site.folder / "safety.tif"))
    shader = layer.renderer().shader()
    colours = [shader.shade(value)[1:4] for value in (0.2, 1.1001, 1.4999, 1.5, 1e6)]
    assert tuple(f"#{bytes(own).hex()}" for own in colours) == COLOURS
    assert layer.renderer().legendSymbologyItems()[1][0] == "1.1 to 1.25"
    assert layer.loadNamedStyle(str(site.folder / "safety.depth.qml"))[1]
    assert layer.renderer().usesBands() == [2]


def test_far_apart_sections_make_a_small_file_and_absurd_ones_are_refused(site):
    site.profiles(site.raster(acads), ["LINESTRING (20 0, 70 0)", "LINESTRING (20 5, 70 5)"])

    def move(metres):
        source = ogr.Open(str(site.output), 1)
        layer = source.GetLayerByName("sections")
        feature = layer.GetFeature(2)
        for index, (x, y) in enumerate(feature.geometry().GetPoints()):
            feature.geometry().SetPoint_2D(index, x + metres, y - metres)
        layer.SetFeature(feature)

    move(20_000)
    export(site)
    assert (site.folder / "safety.tif").stat().st_size < 1e6
    assert at(site, (40, 0))[0] == pytest.approx(ACADS_FOS, rel=0.01)
    move(2_500_000)
    with pytest.raises(InputError, match=r"out\.gpkg.*too far for one raster"):
        export(site)


def test_a_tile_that_gdal_drops_in_silence_is_a_failure(site, monkeypatch):
    site.profiles(site.raster(acads))
    monkeypatch.setattr(gdal.Dataset, "WriteRaster", lambda *given: 0)
    with pytest.raises(OSError, match="does not read back"):
        export(site)


def test_failures_are_raised_and_leave_no_spool(site):
    site.profiles(site.raster(acads))

    def cancel(share):
        if share >= 0.9:
            raise Cancelled

    with pytest.raises(Cancelled):
        export(site, progress=cancel)
    assert not list(site.folder.glob("*.strips"))
    with pytest.raises(OSError):
        RASTER.write(Request(open_results(str(site.output))), str(site.folder / "no" / "a.tif"))
    execute(site.output, "DELETE FROM slips", "UPDATE sections SET section_file = NULL")
    with pytest.raises(InputError, match="would be empty"):
        export(site)
