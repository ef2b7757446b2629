"""What is, and is not, a page's article."""

import pytest

from support.files import read_one
from support.office import blocks, texts

FIRST = "The Marlow dam opened its spillway on Tuesday morning after a week of heavy rain."
LAST = "Mayor Ines Okafor said that twelve homes were flooded and that the road was closed."
TEASER = (
    "<li><h3><a href=/0>More news</a></h3>"
    "<p>A lorry driver from Brill has been jailed for six years for stealing cable.</p></li>"
)


@pytest.fixture
def page(tmp_path):
    def read_page(middle="", head="", before="", after=""):
        story = f"<div><p>{FIRST}</p>{middle}<p>{LAST}</p></div>"
        title = "<title>Dam opens spillway</title>"
        return read_one(
            tmp_path, "a.html", f"<head>{title}{head}</head><body>{before}{story}{after}"
        )

    return read_page


@pytest.mark.parametrize(
    ("middle", "expected"),
    [
        (
            "<p><span><img src=a.jpg><span class=caption>Photo: Courier</span></span> Two drowned.",
            ["Photo: Courier", "Two drowned."],
        ),
        (
            "<table><tr><td><p>Town<td><p>Injured<tr><td><p>Tarn<td><p>14</table>",
            ["Town | Injured", "Tarn | 14"],
        ),
        (
            "<div><p>It <a href=/a>admitted that the gate had not been serviced</a>.</div>"
            "<ul><li><a href=/b>Case 4471</a> was closed without charge</ul>",
            [
                "It admitted that the gate had not been serviced.",
                "• Case 4471 was closed without charge",
            ],
        ),
        (
            "<table><tr><th>Quay<th>Boat<th>Fee<tr><td rowspan=2>North<td>Yacht<td>90"
            "<tr><td>Trawler<td>140</table>",
            ["Quay | Boat | Fee", "North | Yacht | 90", "North | Trawler | 140"],
        ),
        (
            "<p>Report here. <span style='text-decoration: line-through'>Mooring is free.</span>",
            ["Report here."],
        ),
        (
            "<table><tr><td>Tarn<td>08:00<tr><td>Marlow<td>09:30</table>No ferry runs on Sundays.",
            ["Tarn | 08:00", "Marlow | 09:30", "No ferry runs on Sundays."],
        ),
        ("<ol start=7><li>No speeding.<li>No fuel.</ol>", ["7. No speeding.", "8. No fuel."]),
        (
            "<div class=share-bar>Share this story with all of your friends and your family</div>",
            [],
        ),
    ],
)
def test_all_of_the_article_is_read(page, middle, expected):
    assert texts(page(middle)) == [FIRST, *expected, LAST]


def test_a_table_of_labels_and_values_has_no_header(page):
    table = "<table><tr><th>Owner<td>Council"
    table += "<tr><th>Pilots<td><ul><li>Ann Lee<li>Omar Diallo</ul></table>"
    rows = [("row", "Owner | Council"), ("row", "Pilots | Ann Lee, Omar Diallo")]
    assert blocks(page(table))[1:-1] == rows


def test_other_stories_are_left_out(page):
    assert texts(page(after=f"<ul class=stream>{TEASER * 2}</ul>")) == [FIRST, LAST]


def test_the_title_is_not_the_name_of_the_site(page):
    document = page(before="<h1>Valley Health Centre</h1><h2>Dam opens spillway</h2>")
    assert document.title == "Dam opens spillway"
    assert texts(document) == ["Dam opens spillway", FIRST, LAST]


@pytest.mark.parametrize(
    ("markup", "day"),
    [
        (
            "<meta property=article:modified_time content=2025-01-07T09:00:00Z>"
            '<script type=application/ld+json>{"@type": "NewsArticle", '
            '"datePublished": "2020-07-10T14:00:00Z", "dateModified": "2025-01-07"}</script>',
            "2020-07-10",
        ),
        ("<meta property=article:modified_time content=2025-01-07T09:00:00Z>", None),
        ("<span class='bday dtstart published updated'>1998-05-04</span>", None),
        (
            "<script type=application/ld+json>"
            '{"@type": "Movie", "datePublished": "1998-05-04"}</script>',
            None,
        ),
    ],
)
def test_only_the_declared_day_of_publishing_is_the_date(page, markup, day):
    assert page(head=markup).date == day
