"""The water table, from each kind of map data."""

import numpy as np
import pytest
from maps import (
    PUBLISHED,
    ROUND_THE_HILL,
    UNITS_HEADER,
    US_FEET,
    acads,
    box,
    hill,
    north_south,
    point,
)
from qgis.core import QgsProcessingException
from slopes import tan

ON_ROCK = "name,thickness,gamma,c,phi,impenetrable\nsoil,4,20,2,30,\nrock,,,,,yes\n"


def depths(site, row, *places):
    return [site.column(row, x)[1] for x in places]


@pytest.mark.parametrize("fraction", [0, 0.5, 1])
def test_a_saturated_fraction_gives_the_infinite_slopes_factor(site, fraction):
    dem = site.raster(lambda e, n: 0.4 * e, cell=4, box=(-10, -20, 1010, 20))
    soils = site.text("soils.csv", ON_ROCK.replace(",2,30", ",10,30"))
    (row,) = site.profiles(dem, ["LINESTRING (0 0, 1000 0)"], soils=soils, saturation=fraction)
    cos2 = 1 / 1.16
    strength = 10 + (20 * 4 * cos2 - 9.81 * 4 * fraction) * np.tan(np.radians(30))
    assert row["fos"] == pytest.approx(strength / (20 * 4 * 0.4 * cos2), rel=0.02)


def test_a_fraction_of_endless_soil_is_refused(cut):
    with pytest.raises(QgsProcessingException, match="the soil goes on to depth"):
        cut(saturation=0.5)


def test_wells_overrule_the_general_depth_within_their_reach(site, cut):
    wells = [(point(10, 0), {"depth_to_water": depth}) for depth in (5.0, 6.0)]
    row = cut(wells=site.layer("wells", wells), water_depth=1, reach=40)
    assert depths(site, row, 10, 29, 40, 60) == pytest.approx([5, 5, 3, 1], abs=0.02)
    assert row["water_source"] == "one depth; wells.gpkg|layername=wells"


def test_a_wells_level_is_not_carried_far_up_a_hill(site, cut):
    wells = [(point(x, 0), {"water_elevation": 98.0}) for x in (0, 10)]
    row = cut(wells=site.layer("wells", wells), reach=30)
    assert depths(site, row, 20) == pytest.approx([hill(20, 0) - 98], abs=0.02)
    assert depths(site, row, 90) == pytest.approx([hill(10, 0) - 98], abs=0.02)


def test_only_a_reservoir_ponds(site, cut):
    row = cut(water=site.layer("water", [(box(*ROUND_THE_HILL), {"water_elevation": 110.0})]))
    assert depths(site, row, 5, 90) == pytest.approx([0, hill(90, 0) - 110], abs=0.02)
    assert "lowered to it" in row["notes"]
    row = cut(reservoirs=site.layer("lake", [(box(-9, -9, 15, 9), {"level": 110.0})]))
    expected = [hill(x, 0) - 110 for x in (5, 20, 90)]  # on to the shore, and into the bank
    assert depths(site, row, 5, 20, 90) == pytest.approx(expected, abs=0.02)


def test_a_reservoir_with_no_bank_is_noted(site, cut):
    lake = site.layer("lake", [(box(40, -9, 60, 9), {"pool_level": 116.0})])
    row = cut(reservoirs=lake, water_depth=3, reach=10)
    assert "no bank to hold it" in row["notes"]
    assert depths(site, row, 35, 20) == pytest.approx([0, 3], abs=0.02)


def test_a_stream_draws_the_table_up_to_the_ground(site, cut):
    row = cut(streams=site.layer("streams", [north_south(30)]), water_depth=8)
    assert depths(site, row, 30, 70) == pytest.approx([0, 8], abs=0.02)
    assert 0 < depths(site, row, 40)[0] <= 4
    assert row["water_distance_m"] is not None
    row = cut(streams=site.layer("streams", [north_south(30)]))
    assert depths(site, row, 70) == pytest.approx([hill(70, 0) - hill(30, 0)], abs=0.02)
    assert "Only surface water is given" in site.log


@pytest.mark.parametrize("skew", [0, 0.5, 20])
def test_contours_of_a_plane_give_that_plane(site, cut, skew):
    gradient = np.array([1, skew]) / np.hypot(1, skew)
    along = 400 * np.array([-gradient[1], gradient[0]])
    lines = [
        ("LINESTRING ({} {}, {} {})".format(*(d * gradient - along), *(d * gradient + along)), d)
        for d in (-70, -25, -8, 15, 55, 70, 130)
    ]
    row = cut(water=site.layer("c", [(wkt, {"elevation": 92 + d / 10}) for wkt, d in lines]))
    expected = [hill(x, 0) - 92 - x * gradient[0] / 10 for x in (5, 35, 85)]
    assert depths(site, row, 5, 35, 85) == pytest.approx(expected, abs=0.03)


def test_levels_are_in_the_terrains_unit_unless_they_say(site):
    dem = site.raster(lambda e, n: hill(e, n) / 0.3048, US_FEET, 1, ROUND_THE_HILL)
    for field, value in (("water_elevation", 100 / 0.3048), ("water_level_masl", 100.0)):
        water = site.layer("water", [(box(*ROUND_THE_HILL), {field: value})])
        (row,) = site.profiles(dem, ["LINESTRING (0 0, 100 0)"], water=water)
        assert depths(site, row, 50) == pytest.approx([hill(50, 0) - 100], abs=0.02)


@pytest.mark.parametrize(
    ("attributes", "words"),
    [
        ({"water_level": 2.5}, "If they are depths"),
        ({"SWL": 4.0}, "If they are depths"),
        ({"water_elevation": 370.0}, "above the ground"),
        ({"water_depth": 370.0}, "a depth, not a level"),
        ({"water_depth": -2.0}, "not a plausible water depth|are not depths"),
        ({"reading": 2.0}, "no column is recognised"),
    ],
)
@pytest.mark.parametrize("shape", [point(50, 0), box(*ROUND_THE_HILL), north_south(50)], ids=str)
def test_a_depth_is_never_taken_for_a_level(site, cut, shape, attributes, words):
    with pytest.raises(QgsProcessingException, match=words):
        cut(water=site.layer("water", [(shape, attributes)]))


def test_a_level_that_could_be_a_depth_is_questioned(site, cut):
    cut(water=site.layer("water", [(point(50, 0), {"water_depth": 112.0})]))
    assert "Check which they are" in site.log
    row = cut(water=site.layer("water", [(point(50, 0), {"water_level (mbgl)": 2.5})]))
    assert depths(site, row, 50) == pytest.approx([2.5], abs=0.01)


def test_two_sources_for_the_whole_area_are_refused(site, cut):
    raster = site.raster(lambda e, n: 0 * e + 2, cell=5, box=ROUND_THE_HILL, name="water.tif")
    with pytest.raises(QgsProcessingException, match="given too"):
        cut(water_depth_raster=raster, water_depth=3)


def test_a_section_says_when_it_rests_on_no_observation(cut):
    row = cut()
    assert (row["strata_source"], row["water_source"]) == ("acads.csv", "none: dry")
    assert row["strata_distance_m"] is row["water_distance_m"] is None


@pytest.mark.parametrize(
    ("east", "level", "words"),
    [(50, 0.0, "stand-in for no reading"), (11.5, 90.0, "in favour of the higher water")],
)
def test_one_odd_well_does_not_drain_the_slope(site, cut, east, level, words):
    wells = [(point(x, 0), {"water_elevation": hill(x, 0) - 1}) for x in (10, 30, 90)]
    row = cut(wells=site.layer("wells", [*wells, (point(east, 0), {"water_elevation": level})]))
    assert depths(site, row, east) == pytest.approx([1], abs=0.02)
    assert words in site.log


def test_odd_patches_in_a_water_raster_are_noted(site, cut):
    def raster(patch):
        return site.raster(
            lambda e, n: np.where(abs(e - 50) < 10, patch, hill(e, n) - 2),
            box=ROUND_THE_HILL,
            name="w.tif",
        )

    assert "No water depth is given at x = 40" in cut(water_level_raster=raster(0))["notes"]
    assert "The water table plunges" in cut(water_level_raster=raster(50))["notes"]


def test_an_artesian_well_is_lowered_to_the_ground(site, cut):
    wells = [(point(x, 0), {"water_depth": depth}) for x, depth in ((10, -1.0), (50, 2), (90, 3))]
    assert depths(site, cut(wells=site.layer("wells", wells)), 10) == pytest.approx([0], abs=0.01)


@pytest.mark.parametrize("depth", [0, 1])
def test_water_on_an_infinite_slope_matches_the_hand_calculation(site, depth):
    dem = site.raster(lambda x, y: x / 3, cell=4, box=(-520, -20, 520, 20))
    soils = site.text("s.csv", UNITS_HEADER + "A,soil,2,20,5,30,\nA,rock,,,,,yes\n")
    given = {"lines": ["LINESTRING (-500 0, 500 0)"], "soils": soils}
    expected = (5 + (36 - 9.81 * (2 - depth)) * tan(30)) / 12
    (constant,) = site.profiles(dem, water_depth=depth, **given)
    assert constant["fos"] == pytest.approx(expected, rel=0.01)
    water = site.layer("water", [(box(-600, -50, 600, 50), {"Water_Depth": float(depth)})])
    assert site.profiles(dem, water=water, **given)[0]["fos"] == constant["fos"]


def test_ground_outside_the_water_polygons_is_dry_and_says_so(site):
    water = site.layer("water", [(box(60, -50, 100, 50), {"depth": 0.0})])
    (row,) = site.profiles(site.raster(acads), water=water)
    assert row["fos"] == PUBLISHED
    assert "dry there" in row["notes"]


def test_a_field_name_that_a_shapefile_cut_short_is_warned_of(site):
    site.profiles(
        site.raster(acads),
        water=site.layer("water", [(box(0, -50, 100, 50), {"water_dept": 6.56})]),
    )
    assert '"water_dept" looks cut short' in site.rows("run")[0]["warnings"]


def test_a_water_level_is_not_taken_for_a_depth(site):
    water = site.layer("water", [(box(0, -50, 100, 50), {"depth": 1830.0})])
    with pytest.raises(QgsProcessingException, match="a depth, not a level"):
        site.profiles(site.raster(acads), water=water)
