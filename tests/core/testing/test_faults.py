"""Every check passes a sound component and fails a faulty one."""

import pytest

from cams_core import Registry, load_config
from cams_core.registry.components import HOOK_OF_KIND, STAGES
from cams_core.testing import conformance_cases
from cams_core.testing.kinds import checks_of, starts
from cams_core.testing.kinds.edges import in_a_study
from support.faulty import FAULTS
from support.sound import SOUND, plugin


def cases(kind, *fault):
    registry = Registry.installed({"toys": plugin(kind, *fault) if fault else plugin()})
    sections = [*STAGES, "embedder", *(["selector"] if kind == "selector" else [])]
    config = load_config({section: {"use": "toy"} for section in sections}, registry=registry)
    found = conformance_cases(f"{kind}:toy", config=config, registry=registry)
    return {case.id.rpartition("-")[2]: case for case in found}


@pytest.mark.parametrize("kind", SOUND)
def test_a_sound_component_passes(kind):
    outcomes = [case.run() for name, case in cases(kind).items() if name != "in_a_study"]
    assert [o for o in outcomes if o.status not in ("passed", "inapplicable")] == []


@pytest.mark.parametrize(
    ("kind", "check", "member", "fault"), FAULTS, ids=[f"{row[0]}-{row[1]}" for row in FAULTS]
)
def test_a_fault_fails_its_check(kind, check, member, fault):
    outcome = cases(kind, member, fault)[check].run()
    assert outcome.status == "failed"
    assert "The contract: " in outcome.detail


def test_a_stage_that_gives_nothing_has_not_passed():
    assert cases("extract", "extract", lambda *_: [])["invariant"].run().status == "skipped"


def test_every_check_has_a_fault():
    """The command's tests have the faults of `starts`. `in_a_study` never passes."""
    proved = {
        check for kind, name, *_ in FAULTS for check in checks_of(kind) if check.__name__ == name
    }
    assert {check for kind in HOOK_OF_KIND for check in checks_of(kind)} - proved == {
        starts,
        in_a_study,
    }
