"""`cams mcp` as a process, through the SDK's own client."""

import os
import shutil
import sys
from functools import partial

import psutil
import pytest
from anyio.from_thread import start_blocking_portal
from click.testing import CliRunner
from mcp import Client, StdioServerParameters

from cams_core.cli.main import main
from support import ROOT

MOORING = ROOT / "examples" / "mooring"
HERALD = "The mill burned down on Monday. Twelve workers were hurt in the fire. The road is open."


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Beside it is a folder whose name starts alike, and to which two of its links lead."""
    root = tmp_path_factory.mktemp("mcp").resolve()
    served, private = root / "case", root / "case-private"
    shutil.copytree(MOORING, served / "mooring")
    for made in (private, served / "news", served / "linked"):
        made.mkdir()
    (private / "pay.txt").write_text("The director earns 90,000 pounds a year.")
    (served / "news" / "herald.txt").write_text(HERALD)
    (served / "linked" / "pay.txt").symlink_to(private / "pay.txt")
    (served / "linked" / "more").symlink_to(private)
    (served / "linked" / "herald.txt").symlink_to(served / "news" / "herald.txt")
    return served


@pytest.fixture(scope="module")
def call(folder):
    """The cache is put inside the folder, where nothing may be written."""
    before = sorted(folder.rglob("*"))
    server = StdioServerParameters(
        command=sys.executable,
        args=["-m", "cams_core", "mcp", str(folder), "--preset", "fast"],
        env=dict(os.environ, CAMS_CACHE_DIR=str(folder / "cache")),
    )
    with (
        start_blocking_portal() as portal,
        portal.wrap_async_context_manager(Client(server)) as own,
    ):

        def call(tool, on_progress=None, **arguments):
            asked = partial(own.call_tool, tool, arguments, 300, on_progress)
            reply = portal.call(asked)
            return reply.content[0].text if reply.is_error else reply.structured_content

        call.tools = portal.call(own.list_tools).tools
        yield call
    assert sorted(folder.rglob("*")) == before


def test_the_tools_are_read_only_and_have_schemas_and_no_port_is_open(call, folder):
    names = [tool.name for tool in call.tools]
    assert names == ["summarize", "ask", "check", "compare", "passage"]
    assert all(tool.annotations.read_only_hint and tool.output_schema for tool in call.tools)
    (server,) = (p for p in psutil.Process().children() if str(folder) in p.cmdline())
    assert server.net_connections("inet") == []


def test_an_answer_reports_progress_and_its_passage_can_be_fetched(call):
    heard = []

    async def on_progress(progress, _total, message):
        heard.append((progress, message))

    reply = call("ask", on_progress, question="How many workers were hurt?", paths=["news"])
    assert reply["answered"] and reply["findings"][0]["text"].startswith("Twelve")
    assert heard[0] == (0, "Answering") and heard == sorted(set(heard))
    around = call("passage", id=reply["findings"][0]["citations"][0]["id"])
    assert around["before"] + around["quote"] + around["after"] == HERALD
    assert "No recent result" in call("passage", id="q0")


def test_a_changed_file_is_read_again(call, folder):
    asked = {"question": "Who owns the mill?", "paths": ["news"]}
    reply = call("ask", **asked)
    assert not reply["answered"] and "mill" in reply["nearest"]["quote"]
    (folder / "news" / "herald.txt").write_text(f"{HERALD} Orlen Grain owns the mill.")
    reply = call("ask", **asked)
    (folder / "news" / "herald.txt").write_text(HERALD)
    assert reply["findings"][0]["text"].startswith("Orlen Grain")


def test_a_text_is_checked_and_a_folder_summarized(call):
    text = "Twelve workers were hurt. The orchestra will tour Japan."
    checked = call("check", text=text, paths=["news"])["findings"]
    assert [finding["status"] for finding in checked] == ["supported", "unsupported"]
    summary = call("summarize", paths=["news"], words=20)["findings"]
    assert summary and all(finding["citations"][0]["quote"] in HERALD for finding in summary)


def test_versions_are_compared_a_page_at_a_time(call):
    files = {"old": "mooring/2024.txt", "new": "mooring/2025.md"}
    reply = call("compare", **files)
    assert "90 days" in reply["changes"][0]["new"][0]["quote"]
    assert len(call("compare", **files, skip=1)["changes"]) == reply["total"] - 1


@pytest.mark.parametrize(
    "path",
    [
        "..",
        "../case-private/pay.txt",
        "../case-private/absent.txt",
        "{root}/case-private",
        "linked/pay.txt",
        "linked/more",
        "linked/more/pay.txt",
        "linked/more/..",
    ],
)
def test_a_path_outside_is_refused(call, folder, path):
    path = path.format(root=folder.parent)
    assert "is outside the folders" in call("ask", question="Who earns?", paths=[path])
    assert "is outside the folders" in call("compare", old="mooring/2024.txt", new=path)


def test_links_in_a_folder_are_followed_only_within(call):
    reply = call("ask", question="How much does the director earn?", paths=["linked"])
    assert not reply["answered"] and reply["nearest"]["source"] == "herald.txt"
    assert not reply["complete"] and "90,000" not in str(reply)
    assert sum("leads outside" in warning for warning in reply["warnings"]) == 2


def test_bad_input_gets_a_plain_message(call, folder):
    assert "no question" in call("ask", question=" ")
    assert "no file or folder '-'" in call("summarize", paths=["-"])
    assert "is a folder" in call("compare", old="news", new="mooring")
    assert CliRunner().invoke(main, ["mcp", str(folder / "absent")]).exit_code == 2
