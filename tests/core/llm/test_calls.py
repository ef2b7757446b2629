"""What is written once for all backends, through both real SDKs."""

import json
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from tqdm import TMonitor

from cams_core import BackendUnavailableError, ConfigError, Pipeline, Topic, load_config
from cams_core.batch import PipelineJob
from cams_core.llm import Request, ask, check_ready, decompose
from support.llm import KEY, Answer, ScriptedServer, answers, in_turn, start

PRICES = {"llm.input_price": 1e6, "llm.output_price": 1e6}


def requests(count, max_tokens=100):
    return [Request("Echo.", f"p{n}", max_tokens) for n in range(count)]


def echo(call):
    return call.prompt


@pytest.mark.parametrize(("workers", "width"), [(1, 4), (2, 2), (8, 1)])
def test_concurrency_is_bounded_and_order_is_kept(serve, backend, workers, width):
    together, lock, flying, peaks = threading.Barrier(width, timeout=30), threading.Lock(), [], []

    def script(call):
        with lock:
            flying.append(call)
            peaks.append(len(flying))
        together.wait()
        with lock:
            flying.remove(call)
        return call.prompt

    config = serve(script).pipeline({"llm.concurrency": 4}, backend).config
    replies = ask(requests(12), Pipeline(config, workers=workers).start(Topic("t", ())))
    assert [reply.text for reply in replies] == [f"p{n}" for n in range(12)]
    assert max(peaks) == width


def test_a_rerun_repeats_no_call_even_with_other_operational_options(serve, backend):
    server = serve(echo)
    ask(requests(3) * 2, start(server, backend=backend))
    changed = {"llm.concurrency": 1, "llm.timeout": 9, "llm.api_key": "other", **PRICES}
    run = start(server, changed | {"llm.max_cost": 0}, backend)
    assert [reply.text for reply in ask(requests(3), run)] == ["p0", "p1", "p2"]
    assert len(server.calls) == 3
    assert [(u.calls, u.cached_calls, u.cost) for u in run.usage] == [(0, 1, 0)] * 3
    first = server.pipeline(backend=backend).config
    assert PipelineJob.of(first).fingerprint == PipelineJob.of(run.assembly.config).fingerprint


@pytest.mark.parametrize("change", [{"llm.model": "other"}, {"pipeline.cache": False}])
def test_another_model_or_no_cache_asks_again(serve, change):
    server = serve(echo)
    ask(requests(1), start(server))
    ask(requests(1), start(server, change))
    assert len(server.calls) == 2


def test_processes_share_the_cache(serve):
    server = serve(echo)
    program = (
        "import json, sys; from cams_core import *; from cams_core.llm import *\n"
        "run = Pipeline.from_config({'llm': json.loads(sys.argv[1])}).start(Topic('t', ()))\n"
        "ask([Request('Echo.', f'p{n}', 100) for n in range(int(sys.argv[2]), 40, 2)], run)"
    )
    command = [sys.executable, "-c", program, json.dumps(server.table())]
    processes = [subprocess.Popen([*command, parity]) for parity in "01"]
    assert [process.wait() for process in processes] == [0, 0]
    assert [r.text for r in ask(requests(40), start(server))] == [f"p{n}" for n in range(40)]
    assert len(server.calls) == 40


@pytest.mark.parametrize(
    ("answer", "problem"),
    [
        (Answer(""), "empty"),
        (Answer(None), "empty"),
        (Answer("<think>Let me see"), "empty"),
        (Answer("I cannot help with that."), "I cannot help"),
        (Answer("no", status=400), "answered 400: no"),
        (Answer("crashed", status=500), "answered 500: crashed"),
        (Answer("prompt is too long: 9 > 8", status=400), "too long for the model"),
    ],
)
def test_a_bad_reply_is_reported_and_never_cached(serve, backend, answer, problem):
    server, request = serve(lambda _: answer), Request("", "p", schema={"type": "object"})
    assert problem in ask([request], start(server, backend=backend))[0].problem
    server.script = lambda _: {"fine": True}
    assert ask([request], start(server, backend=backend))[0].problem == ""


@pytest.mark.parametrize(
    "fault", [*(Answer("busy", status=s) for s in (408, 429, 500, 503, 529)), Answer(raw=b"")]
)
def test_a_passing_fault_is_retried(serve, backend, fault):
    server = serve(in_turn(fault, fault, "done"))
    assert ask(requests(1), start(server, backend=backend))[0].text == "done"
    assert len(server.calls) == 3


def test_waits_double_and_retry_after_is_obeyed_up_to_a_minute(serve, backend, monkeypatch):
    waits, wait = [], threading.Event.wait

    def skipped(event, seconds=None):
        if seconds is None or isinstance(threading.current_thread(), TMonitor):
            return wait(event, seconds)
        return waits.append(seconds)

    monkeypatch.setattr(threading.Event, "wait", skipped)
    after = ["", "soon", "20", "86400"]
    faults = [Answer("busy", status=429, headers={"retry-after": value}) for value in after]
    ask(requests(1), start(serve(in_turn(*faults, "done")), {"llm.backoff": 1}, backend))
    assert 1 <= waits[0] <= 1.25 < 2 <= waits[1] <= 2.5
    assert waits[2:] == [20, 60]

    waits.clear()
    precise = Answer("busy", status=429, headers={"retry-after": "9", "retry-after-ms": "8500"})
    server = serve(in_turn(precise, *[Answer("busy", status=429)] * 4, "done"))
    ask(requests(1), start(server, {"llm.backoff": 1}, backend))
    assert (waits[0], waits[-1]) == (8.5, 60)


def test_finished_calls_outlive_a_server_that_stays_busy(serve, backend):
    server = serve(lambda call: Answer("busy", status=503) if call.prompt == "p2" else call.prompt)
    with pytest.raises(BackendUnavailableError, match=r"503.*3 attempts"):
        ask(requests(4), start(server, {"llm.retries": 2, "llm.concurrency": 1}, backend))
    server.script = echo
    ask(requests(4), start(server, {"llm.concurrency": 1}, backend))
    assert [call.prompt for call in server.calls] == ["p0", "p1", *["p2"] * 4, "p3"]


def test_a_server_that_never_answers_times_out(serve, backend):
    release = threading.Event()
    server = serve(lambda _: release.wait(30) and "late")
    with pytest.raises(BackendUnavailableError, match=r"no reply in 0.1 s.*2 attempts"):
        ask(requests(1), start(server, {"llm.timeout": 0.1}, backend))
    release.set()


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (
            Answer(f"Incorrect key: {KEY}.", status=401),
            r"Incorrect key: \[key\]. Check \w+_API_KEY",
        ),
        (Answer("model: scripted", status=404), "Check the model's name, 'scripted'"),
        (Answer("Invalid model name passed", status=400), "Check the model's name"),
        (Answer("insufficient_quota", status=429), "credit"),
        (Answer(raw=b"<html>", headers={"content-type": "text/html"}), "Check --base-url"),
        (Answer(raw=b"{not json"), "Check --base-url"),
    ],
)
def test_a_hopeless_fault_stops_at_once_in_one_line(serve, backend, answer, message):
    server = serve(lambda _: answer)
    with pytest.raises(BackendUnavailableError, match=message) as caught:
        ask(requests(5), start(server, {"llm.concurrency": 1}, backend))
    assert len(server.calls) == 1
    assert "\n" not in str(caught.value)


def test_a_dead_server_is_not_waited_for(backend):
    with ScriptedServer(echo) as server:
        run = start(server, {"llm.backoff": 60}, backend)
    with pytest.raises(BackendUnavailableError, match=r"^Cannot reach .* check --base-url\.$"):
        ask(requests(1), run)


def test_a_missing_key_is_named_before_any_call(serve, monkeypatch):
    server = serve(echo)
    overrides = {"llm.api_key": None, "extract.use": "llm"}
    with pytest.raises(ConfigError, match="Set ANTHROPIC_API_KEY"):
        check_ready(server.pipeline(overrides, "anthropic"))
    with pytest.raises(ConfigError, match="Set ANTHROPIC_API_KEY"):  # so with every executor
        PipelineJob.of(server.pipeline(overrides, "anthropic").config).start(1)
    check_ready(server.pipeline({"llm.api_key": None}, "anthropic"))  # no stage uses it
    check_ready(server.pipeline(overrides, "openai"))  # one's own server may need none
    monkeypatch.setenv("ANTHROPIC_API_KEY", f"{KEY}\n")
    assert ask(requests(1), start(server, overrides, "anthropic"))[0].text == "p0"


@pytest.mark.parametrize(
    "url", ["127.0.0.1:8000", "http://me:hunter2@127.0.0.1/v1", "http://127.0.0.1/?key=hunter2"]
)
def test_a_bad_or_secret_address_is_refused(url):
    with pytest.raises(ConfigError, match="base_url") as caught:
        load_config(llm="openai:m", base_url=url)
    assert "hunter2" not in str(caught.value)


def test_the_key_reaches_neither_configuration_nor_cache(serve, backend, tmp_path):
    run = start(serve(echo), backend=backend)
    ask(requests(1), run)
    stored = b"".join(path.read_bytes() for path in Path(tmp_path).rglob("*") if path.is_file())
    assert b"p0" in stored
    assert KEY.encode() not in stored
    assert KEY not in run.assembly.config.to_toml() + repr(run.assembly.config)


def test_cost_follows_the_configured_prices(serve, backend):
    server = serve(lambda _: Answer("x", usage=(1000, 200, 4000)))
    prices = {"llm.input_price": 5, "llm.output_price": 25, "llm.cache_read_price": 0.5}
    run = start(server, prices, backend)
    ask(requests(1), run)
    (usage,) = run.usage
    assert (usage.input_tokens, usage.output_tokens, usage.cache_read_tokens) == (1000, 200, 4000)
    assert usage.cost == pytest.approx(0.012)


def test_what_is_not_known_is_not_zero(serve, backend):
    run = start(serve(lambda _: Answer("x", usage=None)), PRICES, backend)
    unpriced = start(serve(echo), backend=backend)
    ask(requests(1), run)
    ask(requests(1), unpriced)
    assert (run.usage[0].input_tokens, run.usage[0].output_tokens, run.usage[0].cost) == (None,) * 3
    assert unpriced.usage[0].cost is None


@pytest.mark.parametrize(
    ("usage", "workers", "made"), [((10, 90), 1, 4), (None, 1, 4), (None, 2, 2)]
)
def test_the_cap_is_never_passed_and_a_rerun_goes_on(serve, usage, workers, made):
    server = serve(lambda call: Answer(call.prompt, usage=usage))
    config = server.pipeline(PRICES | {"llm.max_cost": 490}).config
    pipeline = Pipeline(config, workers=workers)
    ask(requests(1), pipeline.start(Topic("first", ())))
    with pytest.raises(BackendUnavailableError, match="spending cap of 490"):
        ask(requests(10), pipeline.start(Topic("second", ())))
    assert len(server.calls) == made
    ask(requests(10), start(server))
    assert len(server.calls) == 10


def test_a_cap_needs_prices(serve):
    with pytest.raises(ConfigError, match="needs prices"):
        serve(echo).pipeline({"llm.max_cost": 1})


@pytest.mark.parametrize(("usage", "warned"), [((64, 1), True), ((64, 1, 500), False)])
def test_a_truncated_prompt_is_noticed_also_from_the_cache(serve, backend, usage, warned):
    server = serve(lambda _: Answer("x", usage=usage))
    for _ in range(2):
        run = start(server, backend=backend)
        ask([Request("", "word " * 500)], run)
        assert any("cut prompts short" in warning for warning in run.warnings) == warned


def test_one_call_decomposes_all_sentences(serve):
    reply = {"answers": [{"id": 3, "facts": ["C."]}, {"id": "1", "facts": ["A.", "B."]}, {"id": 9}]}
    server = serve(in_turn(reply, "No."))
    run = start(server)
    assert decompose(["A\n2. and B.", "X.", "C.", "X."], run) == [["A.", "B."], [], ["C."], []]
    assert [call.items for call in server.calls] == [["A 2. and B.", "X.", "C."], ["X."]]
    assert "did not decompose: 1" in run.incomplete[0]


def test_a_cut_off_decomposition_is_split(serve):
    def script(call):
        whole = answers("facts", [[item] for item in call.items])
        return Answer('{"answers": [', finish="length") if len(call.items) > 2 else whole

    assert decompose(list("ABCD"), start(serve(script))) == [["A"], ["B"], ["C"], ["D"]]
