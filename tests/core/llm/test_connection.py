"""Where requests go, how long replies may take, and replies of the wrong shape."""

import copy
import json

import pytest

from cams_core import BackendUnavailableError, ConfigError, load_config
from cams_core.llm import Request, ask
from support.llm import KEY, Answer, start

REQUEST = Request("", "secret")


@pytest.mark.parametrize("host", ["localhost", "127.0.0.1"])
@pytest.mark.parametrize("variable", ["HTTP_PROXY", "ALL_PROXY"])
def test_a_proxy_is_passed_by(serve, backend, monkeypatch, host, variable):
    server, proxy = serve(lambda _: "direct"), serve(lambda _: "proxied")
    for name in ("NO_PROXY", "HTTP_PROXY", "HTTPS_PROXY", "ALL_PROXY"):
        monkeypatch.delenv(name, raising=False)
        monkeypatch.delenv(name.lower(), raising=False)
    monkeypatch.setenv(variable, proxy.root)
    run = start(server, {"llm.base_url": server.url.replace("127.0.0.1", host)}, backend)
    assert ask([REQUEST], run)[0].text == "direct"


def test_a_redirect_is_not_followed(serve, backend):
    other = serve(lambda _: "elsewhere")
    moved = Answer("moved", status=307, headers={"location": f"{other.url}/messages"})
    with pytest.raises(BackendUnavailableError, match="redirects"):
        ask([REQUEST], start(serve(lambda _: moved), backend=backend))
    assert not other.calls


@pytest.mark.parametrize("opening", [b"HTTP/1.1 200 OK\r\n\r\n", b"HTTP/1.1 200 OK\r\nx-wait:"])
def test_the_time_out_bounds_the_whole_reply(serve, backend, opening):
    server = serve(lambda _: Answer(trickle=opening))
    with pytest.raises(BackendUnavailableError, match=r"no reply in 0.4 s"):
        ask([REQUEST], start(server, {"llm.timeout": 0.4, "llm.retries": 0}, backend))


def altered(value):
    """Copies of a JSON value, each with one part of another type."""
    for key in value if isinstance(value, dict) else range(len(value)):
        inner = altered(value[key]) if isinstance(value[key], dict | list) else ()
        for other in (7, "x", [7], {"x": 7}, *inner):
            changed = copy.copy(value)
            changed[key] = other
            yield changed


SOUND = {
    "openai": {
        "choices": [{"message": {"content": [{"type": "text", "text": "a"}]}, "finish_reason": ""}],
        "usage": {"prompt_tokens": 9},
    },
    "anthropic": {
        "content": [{"type": "text", "text": "a"}],
        "stop_reason": "refusal",
        "stop_details": {"category": "bio"},
        "usage": {"input_tokens": 9},
    },
}


def test_a_reply_of_the_wrong_shape_fails_that_call_alone(serve, backend):
    bodies = [json.dumps(body) for body in (SOUND[backend], *altered(SOUND[backend]))]
    server = serve(lambda call: Answer(raw=call.prompt.encode()))
    replies = ask([Request("", body) for body in bodies], start(server, backend=backend))
    assert replies[0].text == "a"
    assert "shape" in replies[1].problem


def test_an_azure_address_gets_a_hint():
    with pytest.raises(ConfigError, match="/openai/v1"):
        load_config(llm="openai:m", base_url="http://127.0.0.1/deployments/m?api-version=1")


def test_a_bearer_token_serves_as_the_key(serve, monkeypatch):
    monkeypatch.setenv("ANTHROPIC_AUTH_TOKEN", KEY)
    server = serve(lambda _: Answer(f"bad {KEY}", status=401))
    with pytest.raises(BackendUnavailableError, match=r"bad \[key\]. Check ANTHROPIC_AUTH_TOKEN"):
        ask([REQUEST], start(server, {"llm.api_key": None}, "anthropic"))
    headers = server.calls[0].headers
    assert (headers["authorization"], headers["x-api-key"]) == (f"Bearer {KEY}", None)


def test_a_named_profile_serves_as_the_key(serve, monkeypatch, tmp_path):
    monkeypatch.setenv("ANTHROPIC_CONFIG_DIR", str(tmp_path))
    monkeypatch.setenv("ANTHROPIC_PROFILE", "work")
    server = serve(lambda call: call.headers["authorization"])
    with pytest.raises(ConfigError, match="ANTHROPIC_PROFILE"):
        ask([REQUEST], start(server, {"llm.api_key": None}, "anthropic"))
    for folder, content in [
        ("configs", {"authentication": {"type": "user_oauth"}}),
        ("credentials", {"type": "oauth_token", "access_token": KEY}),
    ]:
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "work.json").write_text(json.dumps(content))
        (tmp_path / folder / "work.json").chmod(0o600)
    assert ask([REQUEST], start(server, {"llm.api_key": None}, "anthropic"))[0].text.endswith(KEY)
