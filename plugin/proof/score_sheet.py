"""A score as a report: the verdict, the ROC curves and the slides that were missed."""

from __future__ import annotations

from collections.abc import Sequence

from ... import __version__
from ..output.geopackage.tables import PRODUCT
from ..output.report.blocks import Block, Heading, Report, Text, TextTable
from ..output.report.chapters.pictures import roc_picture
from ..output.report.chapters.wording import bullets
from ..output.report_details import Details
from .score import Score, missed_rows, skill_rows, verdict

_MOST_MISSED = 200
_MEANING = (
    "The AUC is the chance that a slide ranks worse than stable ground: 0.5 is no skill, and 1 is "
    "perfect. The intervals take the places as independent, so for slides in clusters they are "
    "too narrow."
)


def score_report(score: Score, name: str, notes: Sequence[str]) -> Report:
    """The report of a score against known slides: verdict, skill, ROC curves and missed slides."""
    title = f"Skill against known slides: {name}"
    details = Details().dated()
    headings, *rows = skill_rows(score)
    columns, *missed = missed_rows(score)
    curves = {
        f"{r.name}: {r.skill.auc:.2f}": r.skill.curve for r in (score.by_factor, score.by_angle)
    }
    blocks: list[Block] = [
        *(Heading(title, starts_page=True), Text(verdict(score)), TextTable(headings, rows)),
        roc_picture(curves),
        Text(_MEANING, is_small=True),
        *bullets(notes),
    ]
    if missed:
        blocks.append(
            Heading(f"The {len(missed):,} slides outside the worst fifth, the furthest first")
        )
        blocks.append(TextTable(columns, missed[:_MOST_MISSED], is_small=True))
    return Report(title, f"{PRODUCT} {__version__}, {details.date}", blocks, details)
