import re

import pytest

from cams_core import Claim, ConfigError, stages
from llm.support import Answer, answers, start

TEXTS = {
    "a": "Twelve workers were hurt in the mill fire.",
    "b": "Twenty-one workers were hurt in the mill fire.",
    "c": "Faulty wiring caused the mill fire.",
    "d": "The mill fire was caused by a dropped cigarette.",
}


def pairs_in(call):
    return re.findall(r"A: (.*)\n +B: (.*)", call.prompt)


def claims_of(run):
    return [Claim(key, text, run.span(key, 0, len(text))) for key, text in TEXTS.items()]


def test_the_llm_decides_only_the_doubtful_merges(serve):
    server = serve(lambda call: answers("same", [True] * len(pairs_in(call))))
    run = start(server, {"matcher.use": "llm", "matcher.base": "cosine", "matcher.low": 0.0})
    run.stage = "cluster"
    pairs = [(TEXTS["c"], TEXTS["c"]), (TEXTS["c"], "Cats nap."), ("Cats nap.", TEXTS["c"])]
    assert run.match(pairs) == pytest.approx([1, 0.95, 0.95], abs=0.03)
    assert [pairs_in(call) for call in server.calls] == [[("Cats nap.", TEXTS["c"])]]
    run.stage = "verify"
    assert run.match(pairs)[1] < 0.5


def conflicts(server, *overrides):
    run = start(server, ["conflicts.use=llm", "cluster.use=none", *overrides], documents=TEXTS)
    found = stages.cluster(claims_of(run), run).conflicts
    return [conflict.claim_ids for conflict in found], run


def test_the_llm_can_reject_a_conflict_and_find_one_among_neighbours(serve):
    def script(call):
        return answers(
            "conflict", [a.count("caused") + b.count("caused") == 2 for a, b in pairs_in(call)]
        )

    server = serve(script)
    assert conflicts(server)[0] == [("c", "d")]
    assert len(server.calls) == 1


def test_without_an_answer_the_base_decides(serve):
    server = serve(lambda _: Answer(""))
    found, run = conflicts(server, "conflicts.base_options.threshold=0.3")
    assert ("a", "b") in found
    assert ("a", "c") not in found
    assert "decided without the LLM" in run.warnings[0]


@pytest.mark.parametrize(
    ("override", "message"),
    [("base=llm", "another component"), ("base_options.nope=1", "conflicts.base_options.nope")],
)
def test_a_bad_base_is_named(serve, override, message):
    with pytest.raises(ConfigError, match=message):
        conflicts(serve(lambda _: ""), f"conflicts.{override}")
