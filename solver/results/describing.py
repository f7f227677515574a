"""One solved surface made into a result: its slip, its slices and its warnings."""

from __future__ import annotations

from collections import Counter
from itertools import groupby

import numpy as np

from ..arrays import Array
from ..evaluation.evaluate import Evaluation
from ..geometry.surfaces import Arcs, Surfaces
from ..inputs.analysis import Analysis, Surface
from ..methods import METHODS
from ..methods.morgenstern_price import lambda_curves
from ..methods.status import Status
from ..rain.worst_moment import at_worst_moment, rain_notes
from ..slicing.slices import Slices
from .equilibrium_notes import base_warnings, side_warnings
from .result import Result, Slip
from .search_notes import boundary_warnings, composite_warnings, input_warnings
from .slice_table import tabulate
from .support_notes import support_warnings


def describe(analysis: Analysis, surface: Surfaces, solved: Evaluation) -> Result:
    rain, storm = solved.slices.model.section.rain, None
    if rain and rain.time_h is None:
        solved, storm = at_worst_moment(analysis, surface, solved, rain)
    method, solution = METHODS[analysis.method], solved.solution
    slip = slip_of(analysis, surface, solved.slices)
    table, side_forces = tabulate(solved, method)
    warnings = [*input_warnings(solved.slices.model, slip), *base_warnings(solved, table)]
    warnings += support_warnings(solved.slices)
    warnings += rain_notes(solved, rain, slip.depth, storm) if rain else ()
    if side_forces:
        warnings += side_warnings(solved, side_forces)
    history = [float(step[0]) for step in solution.history]
    fos, scale = float(solution.fos[0]), _first(solution.scale)
    if method.needs_centre and slip.given.composite:
        warnings[:0] = composite_warnings(solved.slices, fos)
    if slip.given.polyline and not analysis.search:
        warnings[:0] = boundary_warnings(solved.slices)
    curves = None
    if analysis.method == "gle" and scale is not None:
        curves = lambda_curves(solved.slices, analysis.options.side_function, fos, scale)
    return Result(
        analysis=analysis,
        status=Status.OK.note,
        fos=fos,
        surface=slip,
        warnings=tuple(warnings),
        slices=table,
        side_forces=side_forces,
        history=tuple(fos for fos, _ in groupby(history)),
        scale=scale,
        correction=_first(solution.correction),
        critical_acceleration=_first(solution.critical_acceleration),
        curves=curves,
        storm=storm,
    )


def _first(values: Array | None) -> float | None:
    return float(values[0]) if values is not None and np.isfinite(values[0]) else None


def slip_of(analysis: Analysis, surface: Surfaces, slices: Slices) -> Slip:
    kept = np.append(True, slices.width[:, 0] > 0)
    x, z = slices.x[kept, 0], slices.z[kept, 0]
    points = tuple(zip(x.tolist(), z.tolist()))
    left_to_right = points[:: int(slices.direction[0])]
    if isinstance(surface, Arcs):
        circle = np.concatenate([surface.centre_x, surface.centre_z, surface.radius]).tolist()
        lifted = (slices.z - surface.level(slices.x)).max() > 1e-5 * abs(x[-1] - x[0])
        ends = [float(surface.entry[0]), float(surface.exit[0])]
        given = Surface.from_dict({"composite" if lifted else "circle": circle, "ends": ends})
    elif analysis.search:  # its own vertices, from which the very same slices come again
        given = Surface(polyline=tuple(zip(surface.x[:, 0].tolist(), surface.z[:, 0].tolist())))
    else:
        given = Surface(polyline=left_to_right)
    hair = 2 * slices.model.strips.tiny
    inward = np.minimum(np.maximum(x, left_to_right[0][0] + hair), left_to_right[-1][0] - hair)
    strata = np.broadcast_to(slices.stratum, slices.width.shape)[:, 0]
    lengths: Counter[str] = Counter()
    for stratum, length in zip(slices.model.strata, np.bincount(strata, slices.base_length[:, 0])):
        lengths[stratum.name] += length
    return Slip(
        points=left_to_right,
        given=given,
        entry=points[0],
        exit=points[-1],
        depth=float((slices.model.ground.sides(inward)[1] - z).max()),
        length=float(slices.base_length.sum()),
        area=float(slices.area[0]),
        centre_of_mass=float(slices.centre_of_mass[0]),
        crack_depth=0.0 if slices.crack is None else float(slices.crack[0]),
        main_soil=lengths.most_common(1)[0][0],
        is_wet=bool(np.any(slices.pore_pressure * slices.width)),
    )
