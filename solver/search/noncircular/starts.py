"""Where a polyline search starts: round circles, from seeds of a named shape, and under loads."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence

import numpy as np

from ...arrays import Array
from ...geometry.surfaces import Arcs
from ...slicing.edges import Slicing
from ..seeds import distinct, seed_ends
from ..trials import Trials
from .evolution import Population
from .polylines import PolylineTrials
from .shapes import Shape, Spiral, Vertices, main_bends

# All of these are empirical.
_SEED_SLICING = Slicing(8, at_crossings=True)
FIRST_FRACTIONS = np.array([0.07, 0.22, 0.45, 0.7, 0.9])  # where a circle gets its vertices
_SEEDED_STARTS = 5  # for each direction
_SAGS = (0.03, 0.1, 0.22)
# Each named shape, and the numbers that its seeds are tried with.
_SHAPES: dict[str, tuple[Shape, list[tuple[float, ...]]]] = {
    "planar": (Vertices(), [()]),
    "wedge": (Vertices(), list(itertools.product((0.25, 0.6), _SAGS))),
    "block": (Vertices(), [(0.22, 0.85, sag, sag * toe) for sag in _SAGS for toe in (0.3, 0.7)]),
    "logspiral": (Spiral(), [(0.3, 0.3), (0.9, 0.4), (1.5, 0.3)]),
}
_BACK = 2.0  # lengths of the slip by which its head may be moved back
_PAST_FLOOR, _DEEPEST_SAG = 1.3, 0.5  # of a start that is to follow its floor all the way
_SAMPLES = 65
_HEAD_WEDGE, _TOE_WEDGE = 0.8, 0.4  # how fast a sheet thickens from each end
_SKIN = 0.03  # of the soil's thickness
_WEDGE = np.array([0.05, 0.12, 0.35, 0.6, 0.85, 0.12, 0.27, 0.22, 0.14, 0.06])  # under a line load


def around_circle(trials: Trials, target: int, fos: float, ends: Array, arc: Arcs) -> Population:
    """A polyline with its vertices on an arc. `ends` are distances along the ground."""
    way = float(np.sign(ends[1] - ends[0]))
    shaped = PolylineTrials(trials, target, way, Vertices())
    return Population(shaped, np.concatenate([way * ends, FIRST_FRACTIONS, _sags(arc)]), fos)


def around_critical_circle(trials: Trials, arc: Arcs) -> Population:
    """`around_circle`, for an arc that another search found."""
    ends = [trials.space.place_of((x[0], arc.level(x)[0])) for x in (arc.entry, arc.exit)]
    return around_circle(trials, 0, np.inf, np.array(ends), arc)


def _sags(arc: Arcs) -> Array:
    fractions = np.concatenate([[0], FIRST_FRACTIONS, [1]])
    z = arc.level(arc.entry + fractions * (arc.exit - arc.entry))
    return np.asarray((z[0] + fractions * (z[-1] - z[0]) - z)[1:-1] / abs(arc.exit - arc.entry))


def from_seeds(trials: Trials, name: str) -> Iterator[Population]:
    """The lowest distinct seeds of a named shape, in each direction."""
    shape, forms = _SHAPES[name]
    ends = np.array(seed_ends(trials.space, 2.5 if len(forms) == 1 else 1.0))
    for way in (1.0, -1.0):
        shaped = PolylineTrials(trials, 0, way, shape)
        facing = way * ends[:, way * (ends[1] - ends[0]) > 0]
        if not facing.size:
            continue
        tried = [np.vstack([facing, np.outer(form, np.ones(facing.shape[1]))]) for form in forms]
        fos = np.concatenate([shaped.solve(numbers, _SEED_SLICING) for numbers in tried])
        numbers = np.hstack(tried)
        for pick in distinct([(np.vstack([numbers[:2], 0 * fos]), fos)], _SEEDED_STARTS)[0]:
            yield Population(shaped, numbers[:, pick], float(fos[pick]))


def from_further_back(starts: Sequence[Population]) -> list[Population]:
    """The first start on each floor again, with its head at the next place that draws one.

    That is just behind a line load, or where the floor comes up to the ground.
    """
    moved = []
    for start in {id(s.trials.trials): s for s in reversed(starts)}.values():
        space, way = start.trials.trials.space, start.trials.direction
        model, (head, toe) = space.model, start.best[:2]
        loads = np.array([load.x for load in model.section.line_loads]) - way * (toe - head) / 200
        for x, onto_floor in ((loads, False), (model.outcrops.ravel(), True)):
            heads = np.array([way * space.place_of(p) for p in zip(x, model.ground.level(x))])
            heads = heads[
                (heads < head - (toe - head) / 50) & (heads > head - _BACK * (toe - head))
            ]
            if len(heads):
                fractions, sags = start.best[2:].reshape(2, -1)
                if onto_floor:
                    ends = space.chords(*way * np.array([[heads.max()], [toe]]))
                    run, fall = ends.exit_x - ends.entry_x, ends.exit_z - ends.entry_z
                    floor = model.floor.level(ends.entry_x + fractions * run)
                    sags = (ends.entry_z + fractions * fall - floor) / abs(run)
                    sags = np.clip(_PAST_FLOOR * sags, 0.01, _DEEPEST_SAG)
                numbers = np.concatenate([[heads.max(), toe], fractions, sags])
                moved.append(Population(start.trials, numbers))
    return moved


def slenderness(start: Population) -> float:
    """A start's length over the greatest thickness of the soil that it may take."""
    x, thickness = _soil_along(start)
    return float((start.best[1] - start.best[0]) / (thickness.max() + 1e-9 * np.ptp(x) + 1e-300))


def _soil_along(start: Population) -> tuple[Array, Array]:
    """Even x from its head to its toe, and the thickness of the soil that it may take there."""
    space = start.trials.trials.space
    ends = space.chords(*start.trials.direction * start.best[:2, None])
    x = np.linspace(ends.entry_x[0], ends.exit_x[0], _SAMPLES)
    thickness = space.model.ground.level(x) - space.model.floor.level(x)
    return x, np.minimum(thickness, space.limits.max_depth or np.inf)


def as_sheets(start: Population) -> list[Population]:
    """For a long sheet of thin soil, where a circle says little.

    Each has the start's ends. It lies on the floor, but for a part that is just under the ground.
    """
    x, thickness = _soil_along(start)
    ground = start.trials.trials.space.model.ground.level(x)
    wedges = np.minimum(_HEAD_WEDGE * np.abs(x - x[0]), _TOE_WEDGE * np.abs(x[-1] - x))
    is_head = np.arange(_SAMPLES) < _SAMPLES / 2
    is_end = np.abs(np.linspace(-1, 1, _SAMPLES)) > 1 / 3
    sheets = []
    for is_deep in (is_head, ~is_head, is_end, True):
        z = ground - np.minimum(wedges, thickness * np.where(is_deep, 1.0, _SKIN))
        shape = main_bends(x, z, len(FIRST_FRACTIONS), 0.0)
        sheets.append(Population(start.trials, np.concatenate([start.best[:2], shape])))
    return sheets


def under_line_loads(trials: Trials, starts: Sequence[Population]) -> list[Population]:
    """A bearing failure under the heaviest, which may be too small for a circle to show."""
    space, model = trials.space, trials.space.model
    if not (model.section.line_loads and starts):
        return []
    x = max(model.section.line_loads, key=lambda load: load.force).x
    way = starts[0].trials.direction
    length = 1.1 * max(space.shortest_seed, space.length / 50)
    head = way * space.place_of((x, model.ground.level(np.array([x]))[0])) - length / 100
    shaped = PolylineTrials(trials, 0, way, Vertices())
    return [Population(shaped, np.concatenate([[head, head + length], _WEDGE]))]
