"""What may be asked of the studies, and their answer where there is no slope."""

import json

import pytest
from slopes import run, slope, soil

from slopescreen.solver import InputError, Section, Studies


def test_level_ground_gives_every_study_a_status_and_no_crash():
    result = run(slope(ground=[[0, 5], [50, 5]]), search="circular", studies={"run": ["all"]})
    assert len(result.studies) == 7
    assert result.studies["remedies"].status.startswith("none is needed")
    assert result.studies["earthquake"].coefficient > 0.5
    json.dumps(result.to_dict(), allow_nan=False)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"run": []}, "run: the list is empty"),
        ({"run": ["tornadoes"]}, "load_cases"),
        ({"run": ["reliability"], "water_deviation": -1}, "water_deviation: -1"),
        ({"run": ["reliability"], "correlation": 1.2}, "correlation"),
        ({"run": ["reliability"], "surfaces": "searched", "samples": 9000}, "too many"),
        ({"run": ["remedies"], "load_cases": [{"name": "a", "required": 1}]}, "not run"),
    ],
)
def test_impossible_requests(options, words):
    with pytest.raises(InputError, match=words):
        Studies.from_dict(options)


def test_a_negative_deviation_is_refused_by_its_place():
    with pytest.raises(InputError, match=r"materials.soil.deviations.cohesion: -2"):
        Section.from_dict(slope(soil(deviations={"cohesion": -2})))
