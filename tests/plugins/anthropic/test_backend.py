import json
import threading

import pytest
from click.testing import CliRunner

from cams_core import BackendUnavailableError
from cams_core.cli.main import main
from cams_core.llm import Request, ask, records_schema
from support.llm import Answer, in_turn, obliging, start

BATCHES = {"llm.batches": True, "llm.poll_seconds": 0.01}
REQUESTS = [Request("Echo.", f"p{n}", 100) for n in range(3)]


def test_what_is_sent(serve):
    server, schema = serve(lambda _: {}), records_schema("items", {"name": str})
    request = Request("system", "p", 50, schema, (("shown", "answered"),))
    ask([request], start(server, backend="anthropic"))
    body = server.calls[0].body
    assert body["output_config"] == {"format": {"type": "json_schema", "schema": schema}}
    assert ["cache_control" in m["content"][0] for m in body["messages"]] == [False, True, False]
    assert (server.calls[0].system, body["max_tokens"]) == ("system", 50)


def test_every_stop_reason_has_a_meaning(serve):
    from anthropic.types import StopReason

    expected = {
        "end_turn": "complete",
        "stop_sequence": "complete",
        "max_tokens": "cut_off",
        "model_context_window_exceeded": "cut_off",
        "refusal": "refused",
        "schema_enforcement_failed": "failed",
        "tool_use": "failed",
        "pause_turn": "failed",
    }
    run = start(serve(lambda call: Answer("text", call.prompt)), backend="anthropic")
    replies = ask([Request("", reason) for reason in StopReason.__args__], run)
    assert [reply.finish for reply in replies] == [expected[r] for r in StopReason.__args__]


def test_a_batch_is_put_back_in_order_at_half_price(serve):
    server = serve(lambda call: Answer(call.prompt, usage=(100, 10, 0, 40)))
    prices = {"llm.input_price": 1e6, "llm.output_price": 2e6, "llm.cache_write_price": 1.25e6}
    run = start(server, BATCHES | prices, "anthropic")
    assert [reply.text for reply in ask(REQUESTS, run)] == ["p0", "p1", "p2"]
    assert [usage.cost for usage in run.usage] == [85] * 3
    assert len(server.batches) == 1


def interrupted(server):
    server.on_poll = lambda: Answer("down", status=503)
    with pytest.raises(BackendUnavailableError, match="503"):
        ask(REQUESTS[:2], start(server, BATCHES, "anthropic"))
    server.on_poll = lambda: None


def test_a_restart_collects_the_batch_that_was_submitted(serve, tmp_path):
    server = serve(lambda call: call.prompt)
    interrupted(server)
    polls = []
    server.on_poll = lambda: polls.append(1) or setattr(server, "batches_end", len(polls) > 2)
    replies = ask(REQUESTS, start(server, BATCHES, "anthropic"))
    assert [reply.text for reply in replies] == ["p0", "p1", "p2"]
    assert [len(batch) for batch in server.batches] == [2, 1]
    assert not list((tmp_path / "cache" / "batches").iterdir())


def test_a_batch_that_the_server_has_lost_is_submitted_again(serve, caplog):
    server = serve(lambda call: call.prompt)
    interrupted(server)
    server.on_poll = lambda: Answer("gone", status=404) if len(server.batches) == 1 else None
    replies = ask(REQUESTS[:2], start(server, BATCHES, "anthropic"))
    assert ([reply.text for reply in replies], len(server.batches)) == (["p0", "p1"], 2)
    assert "workspace" in caplog.text


def test_what_expired_or_failed_in_passing_is_submitted_again(serve):
    first = [Answer(finish="expired"), Answer("oops", status=500), Answer("bad", status=400)]
    server = serve(in_turn(*reversed(first), "done"))
    replies = ask(REQUESTS, start(server, BATCHES, "anthropic"))
    assert [reply.finish for reply in replies] == ["complete", "complete", "failed"]
    assert [len(batch) for batch in server.batches] == [3, 2]


@pytest.mark.parametrize(
    ("answer", "message"),
    [(Answer(finish="canceled"), "cancelled"), (Answer("model: x", status=404), "model's name")],
)
def test_a_batch_that_cannot_go_on_keeps_what_it_has(serve, answer, message):
    server = serve(in_turn(answer, "done"))
    with pytest.raises(BackendUnavailableError, match=message):
        ask(REQUESTS, start(server, BATCHES, "anthropic"))
    ask(REQUESTS, start(server, BATCHES, "anthropic"))
    assert [len(batch) for batch in server.batches] == [3, 1]


def test_the_cap_limits_what_is_submitted(serve):
    server = serve(lambda _: Answer("x", usage=(10, 100)))
    cap = {"llm.input_price": 0, "llm.output_price": 1e6, "llm.max_cost": 120}
    with pytest.raises(BackendUnavailableError, match="spending cap"):
        ask(REQUESTS, start(server, BATCHES | cap, "anthropic"))
    assert [len(batch) for batch in server.batches] == [2]


@pytest.mark.parametrize("cache", [[], ["--no-cache"]])
def test_many_topics_share_each_batch_and_survive_a_restart(serve, tmp_path, cache):
    texts = [f"The council of town {n} closed the old bridge for repairs." for n in range(6)]
    lines = [{"id": f"t{n}", "documents": [text]} for n, text in enumerate(texts)]
    (tmp_path / "in.jsonl").write_text("\n".join(map(json.dumps, lines)))
    server = serve(lambda call: Answer("", "refusal") if "n 5" in call.prompt else obliging(call))
    keys = ["llm.batches=true", "executor.use=rounds", "executor.topics=4", "verify.use=none"]
    command = ["batch", str(tmp_path / "in.jsonl"), "--out", str(tmp_path / "out.jsonl"), *cache]
    command += [*server.flags("anthropic"), *(f"--set={key}" for key in keys)]

    server.on_poll = lambda: Answer("down", status=503)
    assert CliRunner().invoke(main, command).exit_code == 1
    server.on_poll = lambda: None
    assert "5 done, 0 done earlier, 1 failed" in CliRunner().invoke(main, command).stderr

    assert [len(batch) for batch in server.batches] == [4, 4, 2, 1]
    results = {r["id"]: r for r in map(json.loads, (tmp_path / "out.jsonl").open())}
    assert "the model refused" in results.pop("t5")["error"]
    assert [result["sentences"][0]["text"] for result in results.values()] == texts[:5]
    assert [(u["stage"], u["calls"], u["cached_calls"]) for u in results["t0"]["usage"]] == [
        ("extract", 1, 0),
        ("select", 1, 0),
    ]


@pytest.mark.parametrize("retries", [0, 5])
@pytest.mark.parametrize("made", [True, False])
def test_an_unclear_submission_is_looked_up_before_it_is_repeated(serve, tmp_path, retries, made):
    server = serve(lambda call: call.prompt)
    ask([Request("", f"earlier {n}") for n in range(3)], start(server, BATCHES, "anthropic"))

    def fail_once():
        server.on_create = lambda: None
        del server.batches[1 + made :]
        return Answer("gateway time-out", status=504)

    server.on_create = fail_once
    if not retries:
        with pytest.raises(BackendUnavailableError, match="504"):
            ask(REQUESTS, start(server, BATCHES | {"llm.retries": 0}, "anthropic"))
    replies = ask(REQUESTS, start(server, BATCHES, "anthropic"))
    assert ([reply.text for reply in replies], len(server.batches)) == (["p0", "p1", "p2"], 2)
    assert not list((tmp_path / "cache" / "batches").iterdir())


def test_a_batch_that_ended_without_results_is_submitted_again(serve, caplog):
    server = serve(lambda call: call.prompt)
    server.on_create = lambda: setattr(server, "results_at", None if server.batches[1:] else "")
    assert ask(REQUESTS, start(server, BATCHES, "anthropic"))[0].text == "p0"
    assert "batch_0" in caplog.text


def test_results_come_from_the_server_that_was_named(serve):
    server = serve(lambda call: call.prompt)
    server.results_at = f"{serve(obliging).url}/messages/batches/batch_0/results"
    assert ask(REQUESTS, start(server, BATCHES, "anthropic"))[0].text == "p0"


def test_a_refusal_says_why(serve):
    why = {"type": "refusal", "category": "bio", "explanation": "Lab methods."}
    body = json.dumps({"content": [], "stop_reason": "refusal", "stop_details": why})
    run = start(serve(lambda _: Answer(raw=body.encode())), backend="anthropic")
    assert ask(REQUESTS[:1], run)[0].problem == "the model refused (bio: Lab methods)"


def test_one_call_writes_the_prompt_cache_before_the_others_start(serve):
    joined = threading.Event()

    def script(call):
        if call is server.calls[0]:
            return "joined" if joined.wait(0.2) else "alone"
        joined.set()
        return "later"

    server = serve(script)
    requests = [Request("Long rules. " * 400, f"p{n}") for n in range(3)]
    assert "alone" in [reply.text for reply in ask(requests, start(server, backend="anthropic"))]
