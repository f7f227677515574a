import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from maps import ROUND_THE_HILL, UNITS_HEADER, US_FEET, box, hill, point, soils_like
from qgis.core import QgsProcessingException

from slopescreen.plugin.site.strata.order import merge_order

UNITS = UNITS_HEADER + "drift,till,2,20,5,32,\nsolid,marl,4,21,15,26,\nsolid,rock,,,,,yes\n"
ON_ROCK = UNITS_HEADER + ",colluvium,{},18,5,30,\n,rock,,,,,yes\n"
SEAM = UNITS_HEADER + "site,shale,,22,30,30,\n,seam,,20,0,12,\n"


def grid(site, values, name="base.tif", **options):
    return site.raster(values, **{"cell": 1, "box": ROUND_THE_HILL, "name": name, **options})


def test_superficial_deposits_lie_on_the_bedrock_column(site, cut):
    row = cut(
        superficial=site.layer("drift", [(box(20, -9, 80, 9), {"unit": "drift"})]),
        geology=site.layer("solid", [(box(-9, -9, 60, 9), {"unit": "solid"})]),
        soils=site.text("soils.csv", UNITS),
    )
    soils_like(site.column(row, 10)[0], {"marl": 0, "rock": 4})
    soils_like(site.column(row, 40)[0], {"till": 0, "marl": 2, "rock": 6})
    soils_like(site.column(row, 70)[0], {"till": 0, "rock (assumed)": 2})
    soils_like(site.column(row, 90)[0], {"no soil data": 0})
    assert "No bedrock is given under the superficial deposits at x = 60 to 80" in row["notes"]


def test_a_polygon_or_a_raster_gives_the_deposits_thickness(site, cut):
    patches = [(box(0, -9, 50, 9), {"unit": "drift", "thickness": 5.0})]
    layers = {
        "superficial": site.layer("drift", patches),
        "geology": site.layer("solid", [(box(*ROUND_THE_HILL), {"unit": "solid"})]),
        "soils": site.text("soils.csv", UNITS.replace("till,2", "till,")),
    }
    soils_like(site.column(cut(**layers), 25)[0], {"till": 0, "marl": 5, "rock": 9})
    row = cut(**layers, base_depth=[grid(site, lambda e, n: e / 10)])
    soils_like(site.column(row, 25)[0], {"till": 0, "marl": 2.5, "rock": 6.5})
    soils_like(site.column(row, 75)[0], {"marl": 0, "rock": 4})


@pytest.mark.parametrize(
    "options",
    [
        {"crs": "EPSG:4326"},
        {"crs": "EPSG:3857", "cell": 5},
        {"store": lambda z: [z * 100], "dtype": "int16", "tags": {"units": ["cm"]}},
        {"crs": US_FEET},
    ],
    ids=["degrees", "mercator", "centimetres", "metres on a grid in feet"],
)
def test_a_depth_raster_in_any_crs_and_declared_unit(site, cut, options):
    depths = grid(site, lambda e, n: 2 + e / 25, **options)
    row = cut(base_depth=depths, soils=site.text("soils.csv", ON_ROCK.format("")))
    soils_like(site.column(row, 50)[0], {"colluvium": 0, "rock": 4})


def test_bases_that_cross_or_rise_out_of_the_ground_are_clipped(site, cut):
    soils = UNITS_HEADER + ",top,,18,5,30,\n,low,,19,9,30,\n,rock,,,,,yes\n"
    row = cut(
        base_depth=[grid(site, lambda e, n: 0 * e + 3)],
        base_level=[grid(site, lambda e, n: hill(e, n) - 8 + e / 10, "rockhead.tif")],
        soils=site.text("soils.csv", soils),
    )
    soils_like(site.column(row, 20)[0], {"top": 0, "low": 3, "rock": 6})
    soils_like(site.column(row, 60)[0], {"top": 0, "rock": 2})
    soils_like(site.column(row, 90)[0], {"rock": 0})


@pytest.mark.parametrize(
    ("thickness", "soils", "note"),
    [
        ("3", {"colluvium": 0, "rock": 3}, "the table's thickness is used"),
        ("", {"no soil data": 0}, "a raster of layer bases has no data"),
    ],
)
@pytest.mark.parametrize("unset", [-9999, -1])
def test_where_a_raster_has_no_data(site, cut, unset, thickness, soils, note):
    depths = grid(site, lambda e, n: np.where(e < 60, 5, unset))
    row = cut(base_depth=[depths], soils=site.text("soils.csv", ON_ROCK.format(thickness)))
    soils_like(site.column(row, 30)[0], {"colluvium": 0, "rock": 5})
    soils_like(site.column(row, 80)[0], soils)
    assert note in row["notes"]


def test_depths_and_levels_are_not_confused_silently(site, cut):
    soils = site.text("soils.csv", ON_ROCK.format(""))
    cut(base_depth=[grid(site, lambda e, n: hill(e, n) - 4)], soils=soils)
    assert "Check which they are" in site.log
    cut(base_level=[grid(site, lambda e, n: 0 * e + 4)], soils=soils)
    assert "Check that they are not depths" in site.log
    with pytest.raises(QgsProcessingException, match="are not depths below the ground"):
        cut(base_depth=[grid(site, lambda e, n: 0 * e - 4)], soils=soils)
    with pytest.raises(QgsProcessingException, match="above the ground"):
        cut(base_level=[grid(site, lambda e, n: hill(e, n) / 0.3048)], soils=soils)
    with pytest.raises(QgsProcessingException, match="does not overlap the terrain"):
        cut(base_depth=[grid(site, lambda e, n: 0 * e + 4, box=(500, 0, 520, 20))], soils=soils)


@pytest.mark.parametrize("direction", [270, 225, 180, "NW", 90])
def test_a_seam_is_cut_at_its_apparent_dip_and_true_thickness(site, cut, direction):
    bed = {"soil": "seam", "dip": 20.0, "dip_direction": direction, "thickness": 0.5, "depth": 12.0}
    row = cut(beds=site.layer("beds", [(point(50, 0), bed)]), soils=site.text("soils.csv", SEAM))
    bearing = math.radians(315 if direction == "NW" else direction)
    rise = -math.tan(math.radians(20)) * math.sin(bearing)
    for x in (45, 70):
        top = hill(x, 0) - (hill(50, 0) - 12 + rise * (x - 50))
        (_, seam, below) = site.column(row, x)[0]
        assert seam == ("seam", pytest.approx(top, abs=0.03))
        assert below[1] - seam[1] == pytest.approx(0.5 / math.cos(math.radians(20)), abs=0.001)
    assert f"apparent dip of {abs(math.degrees(math.atan(rise))):.1f}°" in row["notes"]


def test_a_seam_in_impenetrable_rock_is_said_to_be_out_of_reach(site, cut):
    soils = UNITS_HEADER + "site,soil,2,18,5,30,\nsite,rock,,,,,yes\n,seam,,20,0,12,\n"
    bed = {"soil": "seam", "dip": 10.0, "dip_direction": 270.0, "thickness": 0.5}
    row = cut(beds=site.layer("beds", [(point(20, 0), bed)]), soils=site.text("soils.csv", soils))
    assert "runs into impenetrable ground" in row["notes"]


@pytest.mark.parametrize(
    ("bed", "words"),
    [
        ({"soil": "seam", "dip": 10.0, "strike": 0.0}, "the dip has no direction"),
        ({"soil": "coal", "dip": 0.0}, 'no soil called "coal"'),
        ({"soil": "seam", "dip": 120.0}, "not a plausible dip"),
        ({"soil": "seam"}, "there is no dip"),
    ],
)
def test_bad_beds(site, cut, bed, words):
    with pytest.raises(QgsProcessingException, match=words):
        cut(beds=site.layer("beds", [(point(20, 0), bed)]), soils=site.text("soils.csv", SEAM))


def test_bedding_that_dips_out_of_the_slope_weakens_it_whichever_way_the_line_runs(site, cut):
    soils = site.text("soils.csv", "unit,gamma,c,phi,bedding_c,bedding_phi\nshale,22,30,35,2,15")

    def factor(direction, **line):
        attributes = {"unit": "shale", "dip": 15.0, "dip_direction": direction}
        return cut(
            geology=site.layer("g", [(box(*ROUND_THE_HILL), attributes)]), soils=soils, **line
        )["fos"]

    assert factor(270.0) < 0.9 * factor(90.0)
    assert factor(270.0, line="LINESTRING (100 0, 0 0)") == pytest.approx(factor(270.0), rel=1e-3)


def test_a_column_past_the_limit_is_refused_by_name(site, cut):
    soils = site.text("soils.csv", "thickness,gamma,c,phi\n" + "0.1,19,5,30\n" * 201)
    with pytest.raises(QgsProcessingException, match="soils.csv: its one column has 201 layers"):
        cut(soils=soils)


@given(st.text("abc", max_size=7), st.text("abc", max_size=7))
def test_merged_sequences_keep_both_orders(first, second):
    pairs = merge_order(
        (len(first), len(second)), lambda i, j: float(first[i] == second[j]), lambda i, j: i < j
    )
    assert [i for i, _ in pairs if i is not None] == list(range(len(first)))
    assert [j for _, j in pairs if j is not None] == list(range(len(second)))
    assert all(first[i] == second[j] for i, j in pairs if None not in (i, j))
