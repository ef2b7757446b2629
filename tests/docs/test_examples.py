import runpy

import docx
import pytest

from cams_core import validate
from support import ROOT

EXAMPLE = ROOT / "examples" / "recorded" / "replay.py"


def test_the_recorded_example_summarizes_and_checks_without_a_key(empty_cache):
    summary, checked = runpy.run_path(str(EXAMPLE))["replay"]()
    for result in (summary, checked):
        assert (validate(result), result.incomplete, result.dropped) == ([], (), ())
    closed, disputed, costs, accused = summary.sentences
    assert closed.partial_sources == ("courier.txt",)
    assert [side.text.split()[2] for side in disputed.sides] == ["14", "40"]
    assert any("Ferry service | £12,000" in span.quote for span in costs.citations)
    assert any("has accused" in span.quote for span in accused.context)
    assert sum(usage.calls for usage in summary.usage) == 5
    verdicts = [statement.verdict for statement in checked.statements]
    assert verdicts == ["supported", "contradicted", "unsupported", "unsupported"]
    assert [span.quote for span in checked.statements[1].differences] == ["£84,000"]


def test_the_publishing_example_comments_on_the_draft_and_stops(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(SystemExit, match="3"):
        runpy.run_path(str(ROOT / "examples" / "publish.py"))
    assert "£9 million" in capsys.readouterr().out
    assert "CAMS: in doubt" in {note.author for note in docx.Document("checked.docx").comments}
