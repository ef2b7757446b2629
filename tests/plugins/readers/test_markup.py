"""All the visible text of HTML, as mail and Markdown use it."""

import pytest

from cams_core import InputError
from cams_readers.layout import Layout
from cams_readers.markup import add_html


def blocks(markup):
    document = add_html(Layout("a.html"), markup).document()
    return [(block.kind, document.text[block.start : block.end]) for block in document.blocks]


def texts(markup):
    return [text for _, text in blocks(markup)]


def test_headings_lists_and_captions_are_blocks():
    assert blocks(
        "<h2>Rules</h2>These apply:<ol start=7><li><p>No fuel</p><ol type=i><li>or gas</ol>"
        "<li value=10>No fires</ol><ul><li>Keep left</ul><figcaption>The quay</figcaption>"
    ) == [
        ("heading", "Rules"),
        ("paragraph", "These apply:"),
        ("item", "7. No fuel"),
        ("item", "i. or gas"),
        ("item", "10. No fires"),
        ("item", "• Keep left"),
        ("caption", "The quay"),
    ]


@pytest.mark.parametrize(
    ("attributes", "markers"),
    [
        ("reversed", ["2.", "1."]),
        ("type=I start=48", ["XLVIII.", "XLIX."]),
        ("style='list-style-type: lower-alpha' start=26", ["z.", "aa."]),
    ],
)
def test_items_are_numbered_as_a_browser_shows_them(attributes, markers):
    assert texts(f"<ol {attributes}><li>Go<li>Go</ol>") == [f"{marker} Go" for marker in markers]


def test_a_page_that_hides_until_a_script_runs_is_read():
    assert texts("<body style='display:none'><p>It closed.") == ["It closed."]


@pytest.mark.parametrize(
    "unseen",
    [
        "<del>not </del>",
        "<strike>not </strike>",
        "<span hidden>not </span>",
        "<span style='DISPLAY : none'>not </span>",
        "<span style='text-decoration: underline line-through'>not </span>",
        "<style>p{color:red}.c1,.c2{text-decoration:line-through}</style><b class='a c2'>not </b>",
    ],
)
def test_hidden_and_struck_text_is_left_out(unseen):
    assert texts(f"<p>It is {unseen}free.</p>") == ["It is free."]


@pytest.mark.parametrize(
    "rules", ["@media print{.x{display:none}}", ".x{display:none}.x.open{display:block}"]
)
def test_text_that_is_hidden_only_at_times_is_read(rules):
    assert texts(f"<style>{rules}</style><p class=x>It is free.</p>") == ["It is free."]


def test_a_form_shows_what_is_filled_in():
    assert blocks(
        "<input type=checkbox> He drank.<br><input type=checkbox checked> He was sober."
        "<p>Age: <input value=17><input type=hidden value=9>"
        "Town: <select><option>Brill<option selected>Tarn</select>"
    ) == [
        ("unticked", "☐ He drank."),
        ("paragraph", "☒ He was sober."),
        ("paragraph", "Age: 17 Town: Tarn"),
    ]


def test_rows_of_headers_become_one():
    assert blocks(
        "<table><caption>Toll</caption><tr><th rowspan=2>Depot<th colspan=2>2024"
        "<tr><th>Killed<th>Injured<tr><td colspan=3>North<tr><td>Tarn<td><td>14<br>3</table>"
    ) == [
        ("caption", "Toll"),
        ("header", "Depot | 2024 Killed | 2024 Injured"),
        ("row", "North"),
        ("row", "Tarn |  | 14; 3"),
    ]


def test_a_table_with_its_labels_down_the_side_has_no_header():
    table = "<table><tr><th>Pilots<td>Ann<td>Omar<tr><th>Boats<td>Tern<td>Skua</table>"
    assert blocks(table) == [("row", "Pilots | Ann | Omar"), ("row", "Boats | Tern | Skua")]


def test_a_table_that_only_places_things_is_not_one():
    inner = "<table><tr><td>Tarn<td>14<tr><td>Brill<td>3</table>"
    assert blocks(f"<table><tr><td><p>It closed.<p>It opened.<td>{inner}</table>") == [
        ("paragraph", "It closed."),
        ("paragraph", "It opened."),
        ("row", "Tarn | 14"),
        ("row", "Brill | 3"),
    ]


def test_text_after_the_end_of_the_page_is_read():
    assert texts("<html><body><p>One.</p></body></html><p>Two.</p>") == ["One.", "Two."]


def test_merged_cells_cannot_multiply_without_limit():
    cell = f"<td colspan=1000 rowspan=0>{'word ' * 100}"
    with pytest.raises(InputError, match=r"a\.html has a table over the limit"):
        blocks(f"<table><tr><th>A{cell}{'<tr><td>B' * 1000}</table>")
