import pytest

from cams_core import render
from support.pipelines import pipeline

STORY = (
    "The regional water board said on Tuesday that the northern reservoir had fallen to its lowest "
    "level in forty years. Farmers in the valley were told to halve their use by the end of June, "
    "and two towns have begun to bring in drinking water by road."
)
OTHER = (
    "Two towns are bringing in drinking water by road as the drought deepens. The northern "
    "reservoir has not been so low for forty years, according to the water board, which wants "
    "farmers to use half as much before July."
)


def test_a_reprint_is_flagged_and_an_independent_report_is_not():
    reprint = f"From the wire. {STORY.replace('Tuesday', 'Wednesday')}"
    result = pipeline().summarize({"wire": STORY, "other": OTHER, "reprint": reprint})
    assert result.copies == (("reprint", "wire"),)
    assert any("reprint, wire" in warning for warning in result.warnings)


def test_short_texts_are_one_source_only_if_they_are_the_same():
    short = "The Tarn depot closed on Monday after a fire in its paint store."
    documents = {"a": short, "b": f"{short.upper()}\n", "c": short.replace("Monday", "Friday")}
    result = pipeline().summarize(documents | {"d": f"{STORY} {short}"})
    assert (result.copies, result.versions) == ((("b", "a"),), ())


@pytest.mark.parametrize(
    ("second", "is_version"),
    [
        (f"By Ann Lee. {STORY} The fine is £900. {OTHER}", False),
        (f"{STORY} {OTHER}", False),
        (f"{STORY} The fine is £950. {OTHER}", True),
        (f"{STORY} Nobody pays. {OTHER}", True),
        (f"{STORY} The fine is £900. {OTHER} Appeals are heard within 20 days.", True),
    ],
    ids=["a credit", "a cut", "a figure", "a sentence", "the last figure"],
)
def test_a_near_copy_that_says_otherwise_is_a_version(second, is_version):
    first = f"{STORY} The fine is £900. {OTHER} Appeals are heard within thirty days."
    result = pipeline().summarize({"first": first, "second": second})
    assert result.copies == (("first", "second"),)
    assert result.versions == (("second",) if is_version else ())
    page = render(result, "html")
    assert ("Version of" in page, "Copy of" in page) == (is_version, not is_version)
