import numpy as np
import pytest
from maps import SAND, point, skewed

from slopescreen.plugin.dock.answers.reopened import answer_stored

ROAD = ["LINESTRING (0 -5, 0 5)"]
SQUARE = (-80, -80, 80, 80)


@pytest.mark.parametrize("way", [1, -1])
def test_a_fan_finds_the_fall_line_of_a_plane_that_the_road_crosses_at_45_degrees(site, way):
    dem = site.raster(lambda e, n: 100 + 0.5 * (e + way * n) / 2**0.5, cell=1, box=SQUARE)
    given = {"dem": dem, "soils": site.text("sand.csv", SAND), "min_depth": 0.2}
    true = np.tan(np.radians(35)) / 0.5
    assert site.screen(ROAD, fan=0, **given)[0]["fos"] == pytest.approx(true * 2**0.5, rel=0.01)
    assert site.screen(ROAD, **given)[0]["fos"] == pytest.approx(true, rel=0.01)
    (row,) = site.screen(ROAD, fan=60, **given)
    assert row["fos"] == pytest.approx(true, rel=0.01)
    assert (row["turn_deg"], row["obliquity_deg"]) == pytest.approx((-45 * way, 0), abs=0.5)
    (line,) = site.lines("sections")
    assert line[-1] == pytest.approx([50 / 2**0.5, way * 50 / 2**0.5], abs=0.05)


def test_each_side_keeps_its_own_worst_direction_and_opens_on_it(site):
    (row,) = site.screen(ROAD, dem=site.raster(skewed, cell=0.5, box=SQUARE), fan=30, traffic=10)
    slips = site.rows("slips")
    assert [(slip["side"], slip["turn_deg"]) for slip in slips] == [("left", 30), ("right", -30)]
    assert site.section(row)["surcharges"][0]["to"] == pytest.approx(3.5 / 0.866, rel=1e-3)
    for slip, drawn in zip(slips, site.lines("slips")):
        answer = answer_stored(str(site.output), 1, slip["side"])
        assert answer.result.fos == pytest.approx(row[f"fos_{slip['side']}"], rel=1e-6)
        assert answer.labels[answer.choice].lower().startswith(slip["side"])
        step = np.diff(answer.line.local(answer.line.points), axis=0)[0]
        assert step[1] / step[0] == pytest.approx(drawn[0][1] / drawn[0][0], abs=0.01)


def test_only_slips_under_the_given_factor_are_refined(site):
    soils = site.text("soils.csv", "gamma,c,phi\n19,8,28")
    (circles,) = site.screen(ROAD, soils=soils, method="janbu")
    between = (circles["fos_left"] + circles["fos_right"]) / 2
    (row,) = site.screen(ROAD, soils=soils, method="janbu", refine_below=between)
    weaker, stronger = sorted(site.rows("slips"), key=lambda slip: slip["fos"])
    assert (weaker["shape"], stronger["shape"]) == ("polyline", "circle")
    assert 0.9 * circles["fos"] < row["fos"] < circles["fos"]
    assert stronger["fos"] == max(circles["fos_left"], circles["fos_right"])
    assert answer_stored(str(site.output), 1, None).result.fos == pytest.approx(row["fos"])


def test_a_seam_is_refined_whatever_its_circle_gives(site):
    soils = "unit,name,gamma,c,phi\nsite,shale,21,30,30\n,seam,20,0,8"
    bed = {"soil": "seam", "dip": 0.0, "thickness": 0.1, "level": 92.2}
    given = {"soils": site.text("s.csv", soils), "beds": site.layer("beds", [(point(0, 0), bed)])}
    (circles,) = site.screen(ROAD, search="composite", **given)
    assert "Use the noncircular search" in circles["notes"]
    for search in ({"search": "composite", "refine_below": 0.5}, {}):
        (row,) = site.screen(ROAD, **search, **given)
        assert row["fos_left"] < 0.9 * circles["fos_left"]
        assert (site.rows("slips")[0]["method"], site.rows("slips")[0]["shape"]) == (
            "spencer",
            "polyline",
        )
        assert "Use the noncircular search" not in row["notes"]
