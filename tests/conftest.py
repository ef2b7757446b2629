import os
import shutil
import signal
import sys
import tempfile
from contextlib import ExitStack, closing

import pytest
from hypothesis import Phase, settings

from cams_core.config import loading
from support.batch import Desk
from support.llm import ScriptedServer

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")

# A shell starts background jobs with Ctrl-C ignored, which the tests' processes would inherit.
signal.signal(signal.SIGINT, signal.default_int_handler)


SLOW_LIBRARIES = {"torch", "rapidocr", "playwright", "distributed", "mcp", "anthropic", "openai"}


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="No model, browser, server or process.")


def pytest_configure(config):
    if config.getoption("quick"):
        sys.addaudithook(skip_slow_work)
        settings.register_profile("quick", settings.default, phases=[Phase.explicit])
        settings.load_profile("quick")


def skip_slow_work(event, arguments):
    """Ends a test where it turns slow, so that no list of slow tests has to be kept."""
    loads = event == "import" and arguments[0].partition(".")[0] in SLOW_LIBRARIES
    if loads or event in ("socket.bind", "subprocess.Popen"):
        pytest.skip("needs a model, browser, server or process", allow_module_level=True)


@pytest.fixture(scope="session", autouse=True)
def private_folders():
    """Tests never read or write the user's cache or trained models."""
    root = tempfile.mkdtemp(prefix="cams-tests-")
    os.environ["CAMS_CACHE_DIR"] = f"{root}/cache"
    os.environ["CAMS_MODEL_DIR"] = f"{root}/models"
    yield
    shutil.rmtree(root, ignore_errors=True)


@pytest.fixture(scope="session", autouse=True)
def small_judge():
    """Within this process `local` judges as `fast` does, to save time. See `default_judge`."""
    real = loading._preset

    def preset(name):
        tables = real(name)
        if name == "local":
            tables["nli_verify"] |= real("fast")["nli_verify"]
        return tables

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(loading, "_preset", preset)
        yield real


@pytest.fixture
def default_judge(small_judge, monkeypatch):
    monkeypatch.setattr(loading, "_preset", small_judge)


@pytest.fixture
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("CAMS_CACHE_DIR", str(tmp_path / "cache"))


@pytest.fixture(autouse=True)
def no_keys(monkeypatch):
    """None of the developer's keys or addresses."""
    for prefix in ("OPENAI", "ANTHROPIC"):
        for name in ("API_KEY", "AUTH_TOKEN", "BASE_URL", "CUSTOM_HEADERS", "PROFILE"):
            monkeypatch.delenv(f"{prefix}_{name}", raising=False)


@pytest.fixture
def serve(empty_cache):
    with ExitStack() as servers:
        yield lambda script: servers.enter_context(ScriptedServer(script))


@pytest.fixture(params=["openai", "anthropic"])
def backend(request):
    return request.param


@pytest.fixture
def desk(tmp_path):
    with closing(Desk(tmp_path)) as made:
        yield made
