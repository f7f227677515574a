"""Limits that leave a search little room, and cells whose circles numpy refuses."""

import numpy as np
import pytest
from slopes import slope

from slopescreen.solver import Analysis, Limits, Section, solve
from slopescreen.solver.geometry.model import prepare
from slopescreen.solver.search import cell_slips
from slopescreen.solver.search.engine_choice import searching_by
from slopescreen.solver.search.tasks import CellCircles, CellTask
from slopescreen.tools.layered_sections import layered_section


@pytest.mark.parametrize(
    ("section", "method", "limits"),
    [
        (layered_section(77), "bishop", Limits(max_length=4.3, min_depth=0.7)),
        (layered_section(47), "spencer", Limits(max_length=7.5, min_depth=0.8)),
        (layered_section(154), "spencer", Limits(min_depth=6.2)),
        (Section.from_dict(slope()), "bishop", Limits(min_area=40, max_area=41)),
    ],
)
def test_the_engines_agree_on_a_tight_limit(section, method, limits):
    analysis = Analysis(method, search="composite", limits=limits)
    by_kernel, by_numpy = (solve(section, analysis, engine).fos for engine in ("compiled", "numpy"))
    assert by_kernel == pytest.approx(by_numpy, rel=0.03)


def test_a_cell_never_takes_the_kernels_estimate(monkeypatch):
    model, x = prepare(Section.from_dict(slope())), np.array([14.0, 18.0])
    analysis = Analysis("bishop", search="composite", limits=Limits(min_depth=1), slices=24)
    task = CellTask(model, analysis, x, 2.0, first_head=x - 2, last_toe=x + 10)
    with searching_by("numpy"):
        expected = cell_slips.cell_slips(task).fos
    find = cell_slips.find_cell_circles

    def find_in_the_air(asked):
        if asked is not task:
            return find(asked)
        arcs = np.repeat([[15.0], [99.0], [1.0], [14.5], [15.5]], 2, axis=1)
        return CellCircles(np.full(2, 0.123), arcs, np.zeros(2, bool), engine="compiled")

    monkeypatch.setattr(cell_slips, "find_cell_circles", find_in_the_air)
    assert cell_slips.cell_slips(task).fos == pytest.approx(expected, nan_ok=True)
    assert np.isfinite(expected).all()
