"""Surcharges and seismic coefficients, from map layers."""

import numpy as np
import pytest
from maps import ROUND_THE_HILL, box
from qgis.core import QgsProcessingException


def test_footprints_add_to_the_traffic(site):
    houses = [(box(15, -40, 25, 40), {"load (psf)": 1000.0}), (box(30, -40, 34, 40), {})]
    given = {"loads": site.layer("houses", houses), "traffic": 12, "spacing": 60}
    (row,) = site.screen(**given, load_pressure=20)
    loads = [list(load.values()) for load in site.section(row)["surcharges"]]
    expected = [[-3.5, 3.5, 12], [15, 25, 47.88], [30, 34, 20]]
    assert np.array(loads) == pytest.approx(np.array(expected), abs=0.02)
    with pytest.raises(QgsProcessingException, match=r"feature 2, column load \(psf\): the cell"):
        site.screen(**given)


def test_the_seismic_coefficient_as_a_value_field_or_raster(site, cut):
    soil = {"gamma": 20.0, "c": 3.0, "phi": 19.6}
    zones = [(box(-20, -60, 60, 60), 0.1), (box(60, -60, 120, 60), 0.2)]
    layer = site.layer("zones", [(shape, {**soil, "kh": kh}) for shape, kh in zones])
    raster = site.raster(lambda e, n: 0 * e + 0.2, "EPSG:4326", 5000, ROUND_THE_HILL, "kh.tif")
    factors = [
        cut(seismic=0.2)["fos"],
        cut(seismic_zones=layer, seismic=0.5)["fos"],
        cut(geology=layer, seismic_field="kh")["fos"],
        cut(seismic_raster=raster)["fos"],
    ]
    assert factors == pytest.approx([factors[0]] * 4, rel=0.005)
    assert cut(geology=layer)["fos"] > 1.3 * factors[0]
    with pytest.raises(QgsProcessingException, match="not a seismic coefficient"):
        cut(
            seismic_raster=site.raster(
                lambda e, n: 0 * e + 25, box=ROUND_THE_HILL, cell=9, name="pga.tif"
            )
        )


def test_a_layer_that_meets_no_section_is_named(site, cut):
    far = site.layer("far", [(box(0, 30, 9, 40), {"pressure": 10.0, "kh": 0.1})])
    row = cut(loads=far, seismic_zones=far, seismic=0.05)
    assert "layername=far bears on no section" in site.log
    assert site.section(row)["seismic"] == {"kh": 0.05}


def test_a_zone_at_one_end_does_not_cancel_the_runs_coefficient(site, cut):
    zone = site.layer("zone", [(box(90, -9, 120, 9), {"kh": 0.05})])
    assert site.section(cut(seismic_zones=zone, seismic=0.2))["seismic"] == {"kh": 0.2}
