"""The suite over everything registered, so a new plugin is covered with no new test code."""

from cams_core import Registry
from cams_core.testing import conformance_cases, conformance_tests

test_conformance = conformance_tests()


def test_every_component_has_cases():
    listed = {f"{row.kind}:{row.name}" for row in Registry.installed().listing()}
    assert {case.id.rpartition("-")[0] for case in conformance_cases()} == listed
