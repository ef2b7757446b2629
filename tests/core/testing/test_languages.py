"""Another language is another plugin."""

import pytest

from cams_core import Document, Pipeline, Registry
from cams_core.language import find_values
from support.sound import plugin

SOURCES = [Document("a.txt", "Am Montag wurden zwölf Menschen verletzt. Die Brücke ist gesperrt.")]


def pipeline(language):
    toys = {section: {"use": "toy"} for section in ("embedder", "judge", "similarity")}
    registry = Registry.installed({"toys": plugin()})
    return Pipeline.from_config(toys | {"language": {"use": language}}, registry=registry)


@pytest.mark.parametrize(
    ("language", "verdict"), [("toy", "supported"), ("english", "unsupported")]
)
def test_the_configured_language_gives_the_stems(language, verdict):
    result = pipeline(language).attribute("Das Montags verletzte Menschen.", SOURCES)
    assert [statement.verdict for statement in result.statements] == [verdict]
    assert any("does not look" in w for w in result.warnings) == (language == "english")


def test_a_language_is_at_work_only_within_its_pipeline():
    with pipeline("toy").speaking():
        assert [value.amount for value in find_values("zwölf, not eleven")] == [12]
    assert [value.text for value in find_values("zwölf, not eleven")] == ["not", "eleven"]
