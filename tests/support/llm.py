"""A scripted loopback server that speaks the OpenAI and Anthropic APIs to the real SDKs.

with ScriptedServer(lambda call: "a reply") as server:
    run = server.pipeline().start(Topic("t", ()))
    ask([Request("system", "prompt")], run)
    assert server.calls[0].prompt == "prompt"
"""

import json
import os
import re
import sys
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from importlib.machinery import ModuleSpec
from types import ModuleType, SimpleNamespace

from attrs import field, frozen

from cams_core import Document, Pipeline, Topic
from cams_core.language import terms

KEY = "dummy-key-for-tests"


def _text(content):
    return content if isinstance(content, str) else "".join(block["text"] for block in content)


@frozen
class Call:
    body: dict
    headers: dict = field(factory=dict)

    @property
    def prompt(self):
        """The last user message."""
        return _text(self.body["messages"][-1]["content"])

    @property
    def system(self):
        first = self.body["messages"][0]
        return _text(first["content"] if first["role"] == "system" else self.body.get("system", ""))

    @property
    def kind(self):
        """Which of the shipped prompts this is, or "other"."""
        openings = {
            "You extract": "extract",
            "You write": "rewrite",
            "You repair": "regenerate",
            "You split": "decompose",
            "You check": "judge",
            "You answer": "answer",
            "You compare": "compare",
            "You choose": "select" if "JSON alone" in self.system else "summarize",
        }
        return next((k for text, k in openings.items() if self.system.startswith(text)), "other")

    @property
    def listed(self):
        """Each claim or cluster that is shown, by its id, in its first wording."""
        found = re.findall(r"(?m)^ *\[([cg]\d+)\] (.*?)(?: \((?:S\d|source:).*\))?$", self.prompt)
        return {key: next(text for k, text in found if k == key) for key, _ in found}

    @property
    def items(self):
        """The entries of a numbered list, such as the sentences to decompose."""
        return re.findall(r"^\d+\. (.*)$", self.prompt, re.MULTILINE)


@frozen
class Answer:
    """A reply with more than text to it. With a `status`, `text` is the error message."""

    text: str | None = ""
    finish: str | None = None
    status: int = 200
    headers: dict = field(factory=dict)
    usage: tuple | str | None = "counted"
    """(input, output) or (input, output, cache read, cache write). `None` leaves usage out."""
    raw: bytes | None = None
    """The whole body. Empty, the connection is dropped."""
    trickle: bytes = b""
    """The start of an HTTP response, which is followed by spaces without end."""


def answers(field_name, values):
    """The reply to a numbered list: `answers("facts", [["A.", "B."], ["C."]])`."""
    return {"answers": [{"id": n, field_name: value} for n, value in enumerate(values, 1)]}


def _usage(call, answer):
    counted = (
        len(json.dumps([call.body.get("system"), call.body["messages"]])) // 4,
        len(answer.text or "") // 4,
    )
    return (*(counted if answer.usage == "counted" else answer.usage), 0, 0)[:4]


def _completion(call, answer):
    message = {"role": "assistant", "content": answer.text}
    body = {"choices": [{"index": 0, "message": message, "finish_reason": answer.finish or "stop"}]}
    if answer.usage:
        fresh, output, read, written = _usage(call, answer)
        body["usage"] = {
            "prompt_tokens": fresh + read + written,
            "completion_tokens": output,
            "prompt_tokens_details": {"cached_tokens": read, "cache_write_tokens": written},
        }
    return body


def _message(call, answer):
    content = [{"type": "text", "text": answer.text}] if answer.text else []
    body = {"type": "message", "content": content, "stop_reason": answer.finish or "end_turn"}
    if answer.usage:
        names = ("input", "output", "cache_read_input", "cache_creation_input")
        counts = zip(names, _usage(call, answer), strict=True)
        body["usage"] = {f"{name}_tokens": count for name, count in counts}
        body["usage"] |= {key: None for key, n in body["usage"].items() if "cache" in key and not n}
    return body


def _error(answer):
    kind = {400: "invalid_request_error", 404: "not_found_error"}.get(answer.status, "api_error")
    return {"type": "error", "error": {"type": kind, "message": answer.text}}


class _Handler(BaseHTTPRequestHandler):
    def log_message(self, *_):
        pass

    def _send(self, body, status=200, headers=()):
        data = body if isinstance(body, bytes) else json.dumps(body).encode()
        with suppress(ConnectionError):
            self.send_response(status)
            sent = {"content-type": "application/json", "content-length": len(data)} | dict(headers)
            for name, value in sent.items():
                self.send_header(name, str(value))
            self.end_headers()
            self.wfile.write(data)

    def _trickle(self, opening):
        with suppress(ConnectionError):
            self.wfile.write(opening)
            while not self.server.owner.closed.wait(0.02):
                self.wfile.write(b" ")

    def do_POST(self):
        owner = self.server.owner
        body = json.loads(self.rfile.read(int(self.headers["content-length"])))
        shape = {"/v1/chat/completions": _completion, "/v1/messages": _message}.get(self.path)
        if self.path == "/v1/messages/batches":
            owner.batches.append(body["requests"])
            fault = owner.on_create()
            status = owner.batch_status(len(owner.batches) - 1)
            self._send(_error(fault), fault.status) if fault else self._send(status)
        elif shape is None:
            self._send(_error(Answer("Not Found")), 404)
        elif (answer := owner.answer(Call(body, self.headers))).trickle:
            self._trickle(answer.trickle)
        elif answer.raw is None:
            reply = shape(Call(body), answer) if answer.status == 200 else _error(answer)
            self._send(reply, answer.status, answer.headers)
        elif answer.raw:
            self._send(answer.raw, answer.status, answer.headers)

    def do_GET(self):
        owner = self.server.owner
        match = re.fullmatch(r"/v1/messages/batches/batch_(\d+)(/results)?", self.path)
        if self.path.partition("?")[0] == "/v1/messages/batches":
            listed = [owner.batch_status(number) for number in range(len(owner.batches))]
            self._send({"data": listed[::-1], "has_more": False})
        elif not match or int(match[1]) >= len(owner.batches):
            self._send(_error(Answer("Not Found")), 404)
        elif match[2]:
            self._send(owner.batch_results(int(match[1])))
        elif fault := owner.on_poll():
            self._send(_error(fault), fault.status)
        else:
            self._send(owner.batch_status(int(match[1])))


class ScriptedServer:
    """`script(call)` returns text, JSON data or an `Answer`. `calls` lists what was asked."""

    def __init__(self, script):
        self.script = script
        self.calls = []
        self.batches = []
        self.closed = threading.Event()
        self.batches_end = True
        self.results_at = None
        """The `results_url` of every batch, if not its own."""
        self.on_create = lambda: None
        """Called once a batch has been made. It may return an `Answer` to fail with."""
        self.on_poll = lambda: None
        """Called when a batch's status is asked for. It may return an `Answer` to fail with."""
        self._http = ThreadingHTTPServer(("127.0.0.1", 0), _Handler, bind_and_activate=False)
        self._http.request_queue_size = 64
        self._http.server_bind()
        self._http.server_activate()
        self._http.owner = self
        self.root = f"http://127.0.0.1:{self._http.server_port}"
        self.url = f"{self.root}/v1"

    def __enter__(self):
        threading.Thread(target=self._http.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.closed.set()
        self._http.shutdown()
        self._http.server_close()

    def table(self, backend="openai"):
        """The `[llm]` table for this server."""
        keys = {"base_url": self.url, "api_key": KEY, "backoff": 0.001}
        return {"use": backend, "model": "scripted", **keys}

    def flags(self, backend="openai"):
        """The command-line form, which also switches the stages to the LLM."""
        keys = ["--set", f"llm.api_key={KEY}", "--set", "llm.backoff=0.001"]
        return ["--llm", f"{backend}:scripted", "--base-url", self.url, *keys]

    def pipeline(self, overrides=(), backend="openai", **keywords):
        """The local preset with this server as `[llm]`. Name the LLM stages in `overrides`."""
        return Pipeline.from_config({"llm": self.table(backend)}, overrides=overrides, **keywords)

    def answer(self, call):
        self.calls.append(call)
        reply = self.script(call)
        if isinstance(reply, Answer):
            return reply
        return Answer(reply if isinstance(reply, str) else json.dumps(reply))

    def batch_status(self, number):
        own = f"{self.url}/messages/batches/batch_{number}/results"
        return {
            "id": f"batch_{number}",
            "processing_status": "ended" if self.batches_end else "in_progress",
            "request_counts": {"processing": len(self.batches[number]), "succeeded": 0},
            "results_url": own if self.results_at is None else self.results_at,
        }

    def batch_results(self, number):
        lines = []
        for entry in reversed(self.batches[number]):
            call = Call(entry["params"])
            answer = self.answer(call)
            if answer.finish in ("expired", "canceled"):
                result = {"type": answer.finish}
            elif answer.status != 200:
                result = {"type": "errored", "error": _error(answer)}
            else:
                result = {"type": "succeeded", "message": _message(call, answer)}
            lines.append(json.dumps({"custom_id": entry["custom_id"], "result": result}))
        return "\n".join(lines).encode()


def start(server, overrides=(), backend="openai", documents=(), **settings):
    """A run against the server. `documents` maps ids to texts."""
    topic = Topic("t", tuple(Document(*item) for item in dict(documents).items()))
    return server.pipeline(overrides, backend).start(topic, **settings)


def in_turn(*replies):
    """A script that gives these replies in order, and then repeats the last."""
    waiting = list(replies)
    return lambda _: waiting.pop(0) if len(waiting) > 1 else waiting[0]


def passage(call):
    """The text to extract from, without labels."""
    text = call.prompt.partition("<passage>\n")[2].removesuffix("\n</passage>")
    return re.sub(r"(?m)^ *\[p\d+\] (?:\(\w+\) )?", "", text)


def labelled(call):
    return dict(re.findall(r"(?m)^ *\[(p\d+)\] (?:\(\w+\) )?(.*)$", call.prompt))


def evidence(call):
    """For each statement before the judge, the labels of its evidence."""
    return [
        [
            f"p{number}"
            for first, last in re.findall(r"p(\d+)(?: to p(\d+))?", listed)
            for number in range(int(first), int(last or first) + 1)
        ]
        for listed in re.findall(r"(?m)^   Evidence: ([^.\n]*)", call.prompt)
    ]


def ruling(number, verdict, passages, failing=(), differing=()):
    keys = {"passages": passages, "failing": list(failing), "differing": list(differing)}
    return {"id": number, "reason": "So the passage reads.", "verdict": verdict, **keys}


def _by_words(call):
    """Supports a statement if its evidence has all of its terms, and no heading says "not"."""
    denied = re.search(r"\((?:title|heading)\) .* not ", call.prompt)
    lines = labelled(call)
    for number, (text, labels) in enumerate(zip(call.items, evidence(call), strict=True), 1):
        best = sorted(labels, key=lambda label: -len(terms(text) & terms(lines[label])))
        used, lacking = [], terms(text)
        for label in best:
            used += [label] * bool(lacking & terms(lines[label]))
            lacking -= terms(lines[label])
        failing = [word for word in re.findall(r"\w+", text) if terms(word) & lacking]
        yield ruling(number, "unsupported" if lacking or denied else "supported", used, failing)


def obliging(call):
    """A script that does each stage's job in the plainest way."""
    if call.kind == "extract":
        sentences = re.findall(r"[^.\s][^.]*\.", passage(call))
        return {"claims": [{"claim": s, "quote": s, "doc_id": "d"} for s in sentences]}
    if call.kind == "compare":
        alike = {
            text: [k for k, t in call.listed.items() if t == text] for text in call.listed.values()
        }
        return {"same": [{"claims": ids} for ids in alike.values() if ids[1:]], "differences": []}
    if call.kind == "select":
        return {"selected": [{"id": key} for key in call.listed]}
    if call.kind in ("rewrite", "summarize"):
        return "\n".join(f"{text} [{key}]" for key, text in call.listed.items())
    if call.kind == "answer":
        dated = re.findall(r"\[(p\d+)\] \(source \d+\) (.*day\.)", call.prompt)
        found = dated if "Question: When" in call.prompt else []
        return {"answers": [{"sentence": t, "passages": [k], "disputed": False} for k, t in found]}
    if call.kind == "judge":
        return {"answers": list(_by_words(call))}
    return answers("facts", [[item] for item in call.items])


def stand_in_for_vllm(monkeypatch, gpus, **members):
    module = ModuleType("vllm")
    vars(module).update(members, __spec__=ModuleSpec("vllm", None))
    for name in ("vllm", "vllm.sampling_params", "vllm.exceptions"):
        monkeypatch.setitem(sys.modules, name, module)
    monkeypatch.setattr("torch.cuda.device_count", lambda: gpus)
    card = SimpleNamespace(total_memory=79.6 * 2**30)
    monkeypatch.setattr("torch.cuda.get_device_properties", lambda _: card)
    monkeypatch.setattr("huggingface_hub.constants.HF_HUB_OFFLINE", True)
    monkeypatch.setattr("os.environ", dict(os.environ))  # the backend sets vLLM's variables
