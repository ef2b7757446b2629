import tracemalloc

import pytest

from cams_core import InputError
from support.files import place, read, read_one
from support.office import blocks

MARKDOWN = """---
title: "Depot closes"
date: 3 March 2025
publisher: The Courier
---
# The depot

The **depot** closed on [Monday](https://example.org/x)
after a `long` dispute &amp; a vote.[^1] ![photo](a.png)

<!-- not for print -->

7. First point
   - [ ] It was safe
   - [x] It was shut
7. Second <del>big </del>point

| Year | Killed | Staff |
|---|---|---|
| 2024 | | **40** |

```python
print("code")
```

[^1]: Unanimous.
"""


def test_markdown_loses_its_markup_and_keeps_its_structure(tmp_path):
    document = read_one(tmp_path, "a.md", MARKDOWN)
    assert blocks(document) == [
        ("heading", "The depot"),
        ("paragraph", "The depot closed on Monday after a long dispute & a vote."),
        ("item", "7. First point"),
        ("unticked", "☐ It was safe"),
        ("item", "☒ It was shut"),
        ("item", "8. Second point"),
        ("header", "Year | Killed | Staff"),
        ("row", "2024 |  | 40"),
        ("furniture", 'print("code")'),
        ("note", "Unanimous."),
    ]
    places = [place(document, words) for words in ("closed", "after", "Second", "2024")]
    assert places == ["line 8", "line 9", "line 16", "line 20"]
    assert (document.title, document.date) == ("Depot closes", "2025-03-03")
    assert document.source == "The Courier"


def test_a_heading_ends_a_table(tmp_path):
    document = read_one(tmp_path, "a.md", "Depot | Hurt\n--|--\nTarn | 2\n# Costs")
    assert blocks(document)[1:] == [("row", "Tarn | 2"), ("heading", "Costs")]


def test_a_long_table_takes_memory_in_proportion(tmp_path):
    table = "| Depot | Killed | Injured |\n|-|-|-|\n" + "| Tarn depot | 2 | 140 |\n" * 4000
    read_one(tmp_path, "warm.md", "Loads the *parser*.")
    tracemalloc.start()
    try:
        assert len(read_one(tmp_path, "a.md", table).blocks) == 4001
        assert tracemalloc.get_traced_memory()[1] < 80 * len(table)
    finally:
        tracemalloc.stop()


def test_too_many_lines_are_refused_by_their_cause(tmp_path):
    with pytest.raises(InputError, match="limit of 500,000 lines"):
        read(tmp_path, "a.md", "| a | b |\n" * 500_001)
