from core.support import pipeline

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
