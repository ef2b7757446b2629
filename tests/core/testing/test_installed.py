"""The suite over everything registered, so a new plugin is covered with no new test code."""

import re

import pytest

from cams_core.registry.discovery import default_registry
from cams_core.testing import conformance_cases

# test_llms.py runs the first two kinds. Any other reason to skip is a fault here.
EXCUSED = re.compile(r"only when named|needs \[llm\]|`cams eval`|^It needs \w+.*: ")


@pytest.mark.parametrize(
    "row", default_registry().listing(), ids=lambda row: f"{row.kind}:{row.name}"
)
def test_component(row):
    assert row.status != "broken", row.problem
    cases = conformance_cases(row.kind, plugin=row.plugin)  # by kind, so that nothing is named
    outcomes = [case.run() for case in cases if case.id.rpartition("-")[0].endswith(f":{row.name}")]

    assert outcomes
    unsound = [outcome for outcome in outcomes if outcome.status in ("failed", "skipped")]
    assert [o for o in unsound if o.status == "failed" or not EXCUSED.search(o.detail)] == []
    if unsound:
        pytest.skip(unsound[0].detail)
