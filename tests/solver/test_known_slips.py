"""A search that ends on the wrong minimum is put right by a slip that is known."""

from dataclasses import replace

import pytest
from slopes import slope, soil

from slopescreen.solver import Analysis, Limits, Section, Seismic, Surface, solve
from slopescreen.solver.geometry.model import prepare
from slopescreen.solver.search.admissible import lifted_on_to_floor
from slopescreen.solver.search.dispatch import Search
from slopescreen.solver.search.known_slips import no_higher_than_known
from slopescreen.solver.search.target import Target

GROUND = [[0, 0], [20, 0], [30, 8], [70, 8], [90, 14], [120, 14]]  # a steep face and a gentle one


def on_rock(rock):
    section = slope(ground=GROUND, materials={"soil": soil(), "rock": {"impenetrable": True}})
    section["layers"].append({"material": "rock", "top": rock})
    return Section.from_dict(section)


@pytest.mark.parametrize("kind", ["composite", "auto"])
def test_a_missed_face_is_found_again_from_its_known_slip(kind):
    at_rest = on_rock([[0, -6], [120, -6]])
    shaken = replace(at_rest, seismic=Seismic(0.15))
    analysis = Analysis("bishop", search=kind)
    known, lowest = solve(at_rest, analysis), solve(shaken, analysis)
    missed = solve(shaken, replace(analysis, limits=Limits(avoid=((0, 60),))))
    assert missed.fos > 1.2 * lowest.fos
    searches = [Search(prepare(shaken), analysis, Target())] * 3
    mended, kept, unchecked = no_higher_than_known(
        searches, [missed, lowest, missed], [known, known, None], brief=False
    )
    assert mended.fos == pytest.approx(lowest.fos, rel=0.02)
    assert mended.fos == pytest.approx(solve(shaken, mended.again).fos, rel=1e-3)
    assert kept is lowest and unchecked is missed


def test_a_stored_chord_through_the_rock_is_lifted_over_it():
    section = on_rock([[0, -6], [24, -6], [25, 1], [26, -6], [120, -6]])
    chord = Surface(polyline=((19, 0), (22, -1), (28, 1), (34, 8)))
    assert solve(section, Analysis("spencer", surface=chord)).fos is None
    lifted = lifted_on_to_floor(section, chord)
    assert pytest.approx((25, 1), abs=1e-3) in lifted.polyline
    assert solve(section, Analysis("janbu", surface=lifted)).fos
    assert lifted_on_to_floor(section, lifted) is lifted
