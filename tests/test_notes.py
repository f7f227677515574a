"""Codes and severities steer the program, and sentences do not."""

import ast
import copy
import json
import pickle
import re
from collections import defaultdict

import pytest
from programs import ROOT

from slopescreen.solver import Material
from slopescreen.solver.errors import MissingKey
from slopescreen.solver.notes import SEVERITIES, by_severity, cautious, info, unsafe

SOURCES = [
    path for part in ("solver", "plugin", "ui", "cli") for path in (ROOT / part).rglob("*.py")
]


def test_a_note_is_a_string_that_keeps_its_code_between_processes():
    note = unsafe("seam", "A thin layer.")
    assert note == "A thin layer." and json.dumps(note) == '"A thin layer."'
    for again in (pickle.loads(pickle.dumps(note)), copy.deepcopy(note)):
        assert again.parts == ("A thin layer.", "seam", "unsafe")
    assert by_severity([info("a", "1"), cautious("b", "2"), note])[0] is note


def test_a_missing_value_is_known_by_its_type():
    with pytest.raises(MissingKey):
        Material.from_dict({"unit_weight": 22, "hoek_brown": {"gsi": 40}})
    with pytest.raises(MissingKey):
        Material.from_dict({"unit_weight": 19, "cohesion": 5})


def test_each_code_has_one_severity():
    found = defaultdict(set)
    for path in SOURCES:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            is_note = isinstance(node, ast.Call) and getattr(node.func, "id", "") in SEVERITIES
            if is_note and isinstance(node.args[0], ast.Constant):
                found[node.args[0].value].add(node.func.id)
    assert len(found) > 100
    assert {code: kinds for code, kinds in found.items() if len(kinds) > 1} == {}
    assert all(re.fullmatch("[a-z_0-9]+", code) for code in found)


def test_no_code_or_style_reads_the_sentence_of_a_status_or_a_warning():
    reading = re.compile(
        r"\b(status|warning|note)(\.lower\(\))?\.(startswith|endswith)\("
        r"|\.(cause|remedy)\.(startswith|endswith)\("
        r"| LIKE |\" in \w*\.?status\b"
    )
    assert [path.name for path in SOURCES if reading.search(path.read_text(encoding="utf-8"))] == []
