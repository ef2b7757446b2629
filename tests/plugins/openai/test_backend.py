import json

import pytest

from cams_core import BackendUnavailableError
from cams_core.llm import Request, ask, records_schema
from support.llm import Answer, start

SCHEMA = records_schema("items", {"name": str})


def request(prompt="p"):
    return Request("system", prompt, 50, SCHEMA, (("shown", "answered"),))


def test_what_is_sent(serve):
    server = serve(lambda _: {})
    ask([request()], start(server, {"llm.reasoning_tokens": 100}))
    body = server.calls[0].body
    assert [m["role"] for m in body["messages"]] == ["system", "user", "assistant", "user"]
    assert (body["max_completion_tokens"], body["temperature"]) == (150, 0)
    assert body["repetition_penalty"] == 1
    assert body["response_format"]["json_schema"] == {
        "name": "reply",
        "schema": SCHEMA,
        "strict": True,
    }


@pytest.mark.parametrize("status", [400, 422, 500])
@pytest.mark.parametrize("accepted", ["json_object", None])
def test_a_rejected_schema_is_given_up_once(serve, accepted, status):
    def form(call):
        return call.body.get("response_format", {}).get("type")

    refusal = Answer("response_format is not supported", status=status)
    server = serve(lambda call: {} if form(call) == accepted else refusal)
    replies = ask([request("a"), request("b")], start(server, {"llm.concurrency": 1}))
    assert [reply.problem for reply in replies] == ["", ""]
    assert [form(call) for call in server.calls if call.prompt == "b"] == [accepted]


def test_a_request_that_fails_for_another_reason_does_not_cost_the_schema(serve):
    server = serve(lambda call: Answer("flagged", status=400) if call.prompt == "a" else {})
    first, _ = ask([request("a"), request("b")], start(server, {"llm.concurrency": 1}))
    assert "flagged" in first.problem
    assert [call.body["response_format"]["type"] for call in server.calls] == ["json_schema"] * 2


def test_a_filter_is_a_refusal(serve):
    body = json.dumps({"error": {"message": "Flagged.", "code": "content_filter"}})
    server = serve(lambda _: Answer(raw=body.encode(), status=400))
    assert (ask([request()], start(server))[0].finish, len(server.calls)) == ("refused", 1)


def test_a_rejected_effort_stops_the_run(serve):
    server = serve(lambda _: Answer("Unsupported parameter: 'reasoning_effort'", status=400))
    with pytest.raises(BackendUnavailableError, match=r"rejects llm\.effort"):
        ask([request()], start(server, {"llm.effort": "high"}))


@pytest.mark.parametrize(
    "name", ["max_tokens", "max_completion_tokens", "temperature", "repetition_penalty"]
)
def test_a_rejected_parameter_is_left_out(serve, name):
    refusal = Answer(f"Unsupported parameter: '{name}'", status=400)
    server = serve(lambda call: refusal if name in call.body else {})
    assert ask([request()], start(server))[0].problem == ""
    sent = server.calls[-1].body.keys()
    assert "response_format" in sent
    assert sent & {"max_tokens", "max_completion_tokens"}


@pytest.mark.parametrize(
    ("reason", "finish"),
    [
        ("length", "cut_off"),
        ("repetition", "cut_off"),
        ("content_filter", "refused"),
        ("abort", "failed"),
        ("error", "failed"),
        ("eos", "complete"),
    ],
)
def test_finish_reasons(serve, reason, finish):
    assert ask([request()], start(serve(lambda _: Answer("{}", reason))))[0].finish == finish


@pytest.mark.parametrize(
    ("body", "problem"),
    [
        ({"choices": [{"message": {"content": None, "refusal": "No."}}]}, "refused (No)"),
        ({"choices": []}, "empty"),
        ({"error": {"message": "upstream broke"}}, "upstream broke"),
    ],
)
def test_odd_bodies(serve, body, problem):
    server = serve(lambda _: Answer(raw=json.dumps(body).encode()))
    assert problem in ask([request()], start(server))[0].problem
