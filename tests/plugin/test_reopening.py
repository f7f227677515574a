"""Every stored slip solves again, and Refine finds it again."""

import json
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from slopescreen.plugin.dock.answers.refined import answer_refined, own_problem, refined
from slopescreen.plugin.dock.answers.reopened import answer_stored
from slopescreen.plugin.dock.state import Inputs
from slopescreen.plugin.output.geopackage.reading.result_file import open_results
from slopescreen.plugin.output.geopackage.reading.section_plan import planned_sections
from slopescreen.plugin.output.geopackage.tables import MECHANISM_SLIPS
from slopescreen.solver import Analysis, solve
from slopescreen.solver.section_file import dumps

RELEASED = Path(__file__).parents[1] / "stored" / "results-2.gpkg"
ROAD = ["LINESTRING (0 -5, 0 5)"]
HEADER = "name,thickness,unit_weight,cohesion,friction_angle,impenetrable\n"
ON_ROCK = f"{HEADER}soil,3,19,5,34,\nrock,,,,,yes\n"
LAYERS = f"{HEADER}colluvium,3,17.5,8,27,\nresidual soil,8,18,16,29,\nrock,,,,,yes\n"


def cutting(east, north):
    return np.interp(east, [-200, 4, 10, 70, 200], [100, 100, 104, 128, 128])


def refine(path, row):
    answer = answer_stored(str(path), row["section_id"], row["side"], row["mechanism"])
    return refined(answer, None, Inputs())


def on_the_right(site, **given):
    """Its deep slip is much weaker than its shallow one."""
    soils = site.text("clay.csv", "gamma,c,phi\n19,14,20")
    site.screen(ROAD, level=cutting, soils=soils, fan=0, **given)
    return {row["mechanism"]: row for row in site.rows("mechanisms") if row["side"] == "right"}


@pytest.mark.parametrize("given", [{}, {"search": "noncircular"}], ids=["auto", "noncircular"])
def test_each_mechanism_refines_to_itself(site, given):
    rows = on_the_right(site, **given)
    assert rows["deep"]["fos"] < 0.9 * rows["shallow"]["fos"]
    for row in rows.values():
        assert answer_refined(refine(site.output, row)).result.fos == pytest.approx(
            row["fos"], rel=0.01
        )


def test_a_shallow_slip_that_was_the_lowest_circle_stays_shallow_on_a_seam(site):
    """Circles pass over the seam, so the first search had no need of a cap on depth."""
    soils = f"{HEADER}crust,3,19,1,30,\nclay,3,20,40,30,\nseam,0.2,19,0,10,\nbase,,21,80,35,\n"
    site.screen(ROAD, level=cutting, soils=site.text("seam.csv", soils), fan=0)
    rows = {row["mechanism"]: row for row in site.rows("mechanisms") if row["side"] == "right"}
    assert rows["deep"]["fos"] < 0.95 * rows["shallow"]["fos"]
    result = answer_refined(refine(site.output, rows["shallow"])).result
    assert result.surface.depth < 3.01
    assert result.fos == pytest.approx(rows["shallow"]["fos"], rel=0.01)


def test_every_slip_on_a_side_keeps_the_users_own_depths(site):
    rows = on_the_right(site, max_depth=5, min_depth=2)
    for row in rows.values():
        result = answer_refined(replace(refine(site.output, row), whole_side=True)).result
        assert (result.analysis.limits.min_depth, result.analysis.limits.max_depth) == (2, 5)
        assert result.fos == pytest.approx(min(own["fos"] for own in rows.values()), rel=0.01)


def test_the_slips_of_release_0_2_refine_to_themselves(tmp_path):
    path = shutil.copy(RELEASED, tmp_path)
    rows = list(open_results(path).rows(MECHANISM_SLIPS))
    assert {row["mechanism"] for row in rows} == {"local", "shallow", "deep"}
    for row in rows:
        sketch = refine(path, row)
        # That release kept the row's own analysis and part in a refined section.
        section = own_problem(sketch)[0]
        stored = Analysis.from_dict(json.loads(row["search"]))
        road = replace(sketch.road, slip_search="", part=row["part"])
        older = replace(
            sketch, section_file=dumps(section, [stored]), origin=replace(sketch.origin, road=road)
        )
        for each in (sketch, older):
            assert answer_refined(each).result.fos == pytest.approx(row["fos"], rel=0.005)
            limits = answer_refined(replace(each, whole_side=True)).result.analysis.limits
            assert (limits.min_depth, limits.max_depth) == (1, None)


@pytest.mark.parametrize(
    ("dem", "roads", "soils", "spacing"),
    [
        (
            "lozere/exemple_mnt.tif",
            "lozere/exemple_bdtopo.gpkg|layername=troncon_de_route",
            ON_ROCK,
            100,
        ),
        ("medellin/dem.tif", "medellin/roads.geojson|subset=FID < 4", LAYERS, 4000),
        ("quebec/dem.tif", "quebec/roads.gpkg|layername=corrected", LAYERS, 4000),
    ],
    ids=["lozere", "medellin", "quebec"],
)
def test_every_slip_of_a_real_site_solves_again(site, sites, dem, roads, soils, spacing):
    given = {"dem": f"{sites}/{dem}", "soils": site.text("soils.csv", soils), "half_width": None}
    site.screen(f"{sites}/{roads}", spacing=spacing, water_depth=2.5, traffic=10, **given)
    results, ratios = open_results(str(site.output)), []
    for planned in planned_sections(results):
        mechanisms = list(results.rows(MECHANISM_SLIPS, section_id=planned.row["section_id"]))
        for row in (*planned.slips, *mechanisms):
            ratios.append((solve(*planned.problem_of(row, mechanisms)).fos or 0) / row["fos"])
    assert len(ratios) > 5
    assert ratios == pytest.approx([1] * len(ratios), rel=0.005)
