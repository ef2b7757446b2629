"""A failed call neither passes for finished work nor runs up a bill."""

import json

import pytest

from cams_core import BackendUnavailableError, Topic, stages
from cams_core.llm import Request, ask, decompose, estimate
from support.llm import Answer, answers, in_turn, obliging, start

REQUESTS = [Request("Echo.", f"p{n}", 100) for n in range(8)]
ONE_BY_ONE = {"llm.concurrency": 1}
DOCUMENTS = {"a": "The mill burned down.", "b": "The owner lives abroad."}
CUT_OFF = {"openai": "length", "anthropic": "max_tokens"}


def error(status, message="no", **more):
    return Answer(raw=json.dumps({"error": {"message": message, **more}}).encode(), status=status)


@pytest.mark.parametrize("fault", [error(500), error(400), Answer("Sorry."), Answer("{", "length")])
def test_an_unread_source_makes_the_result_incomplete(serve, fault):
    server = serve(lambda call: fault if "mill" in call.prompt else obliging(call))
    run = start(server, {"extract.use": "llm"}, documents=DOCUMENTS)
    assert len(stages.extract(run)) == 1
    assert [reason.partition(" (")[0] for reason in run.incomplete] == ["'a' was not fully read"]


def test_items_that_a_reply_skips_are_asked_about_again(serve):
    run = start(serve(lambda call: answers("facts", [call.items[:1]])))
    assert (decompose(["A.", "B."], run), run.incomplete) == ([["A."], ["B."]], [])


@pytest.mark.parametrize(
    "fault",
    [
        error(400, "You have reached your specified API usage limits."),
        error(400, details={"error_code": "organization_on_hold"}),
        error(400, details={"error_code": "cmek_key_disabled"}),
        error(429, details={"error_code": "enforced_spend_limit_reached"}),
    ],
)
def test_a_fault_of_the_account_stops_at_the_first_call(serve, fault):
    server = serve(lambda _: fault)
    with pytest.raises(BackendUnavailableError, match="Check the account"):
        ask(REQUESTS, start(server, ONE_BY_ONE, "anthropic"))
    assert len(server.calls) == 1


def test_equal_rejections_stop_the_run_unless_the_sources_cause_them(serve, backend):
    server = serve(lambda _: error(400, "unheard of"))
    with pytest.raises(BackendUnavailableError, match=r"Every call fails.*unheard of"):
        ask(REQUESTS, start(server, ONE_BY_ONE, backend))
    assert len(server.calls) == 4
    server.script = lambda call: error(400) if "p0" <= call.prompt < "p7" else "fine"
    assert ask(REQUESTS, start(server, ONE_BY_ONE, backend))[-1].text == "fine"


def test_a_request_above_the_rate_limit_is_too_long(serve):
    fault = error(429, "Request too large for m on tokens per min (TPM): Limit 9, Requested 99.")
    assert ask(REQUESTS[:1], start(serve(lambda _: fault)))[0].finish == "too_long"


@pytest.mark.parametrize("begun", ["", "<think>Well,", "The"])
def test_a_model_that_thinks_gets_more_room_and_keeps_it(serve, backend, begun):
    def script(call):
        limit = call.body["max_tokens"]
        starved = Answer(begun, CUT_OFF[backend], usage=(10, limit))
        return starved if limit < 3000 else Answer(call.prompt, usage=(10, 3000))

    server = serve(script)
    run = start(server, backend=backend)
    assert [ask([request], run)[0].text for request in REQUESTS[:2]] == ["p0", "p1"]
    assert [(u.calls, u.output_tokens) for u in run.usage] == [(2, 3100), (1, 3000)]
    ask(REQUESTS[:2], start(server, backend=backend))
    assert len(server.calls) == 3


@pytest.mark.parametrize(
    ("later", "calls"), [(Answer("", "length"), 3), (error(400, "over the context length"), 2)]
)
def test_endless_thinking_is_not_answered_by_splitting(serve, later, calls):
    server = serve(in_turn(Answer("", "length"), later))
    run = start(server)
    assert decompose(list("ABCDEFGH"), run) == [[]] * 8
    assert len(server.calls) == calls
    assert "raise llm.reasoning_tokens" in run.incomplete[0]


@pytest.mark.parametrize(("name", "cost"), [("anthropic", 2350), ("openai", 2750)])
def test_a_hosted_api_has_room_to_think_and_its_own_cache_prices(serve, monkeypatch, name, cost):
    server = serve(lambda _: Answer("x", usage=(1000, 0, 1000, 1000)))
    monkeypatch.setattr(f"cams_{name}.backend.HOSTED_URL", server.url)
    run = start(server, {"llm.input_price": 1e6, "llm.output_price": 0}, name)
    ask(REQUESTS[:1], run)
    body = server.calls[0].body
    assert body.get("max_tokens", body.get("max_completion_tokens")) == 4196
    assert body.get("store") is (False if name == "openai" else None)
    assert run.usage[0].cost == pytest.approx(cost)


def test_a_dry_run_counts_in_claudes_tokens(serve):
    def tokens(model):
        overrides = {"extract.use": "llm", "llm.model": model}
        pipeline = serve(obliging).pipeline(overrides, "anthropic")
        topic = Topic("t", start(serve(obliging), documents=DOCUMENTS).topic.documents)
        row = next(r for r in estimate(pipeline, [topic]).splitlines() if r.startswith("total"))
        return int(row.split()[3].replace(",", ""))

    assert 1.3 < tokens("claude-opus-4-8") / tokens("other") < 1.6
