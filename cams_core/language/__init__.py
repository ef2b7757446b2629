"""What stages need of language, whichever is at work.

The rules are those of the running pipeline's `[language]`, and outside a run those of English.
`cams_core.protocols.Language` describes them.
"""

from cams_core.language.agreement import comparable, compatible
from cams_core.language.answers import could_answer, unclipped
from cams_core.language.context import LONG_QUOTATION, read_passages
from cams_core.language.drafts import plain
from cams_core.language.rules import (
    asserts,
    dropped_condition,
    ends_item,
    find_values,
    finite_verbs,
    gives_cause,
    introduced,
    is_common_word,
    is_mail_footer,
    is_modal,
    is_one_sides_word,
    labels,
    leans,
    lexicon,
    points_to_earlier,
    presupposed,
    proposition,
    readings,
    reporting_terms,
    reports,
    share,
    speaks_personally,
    split_parts,
    stands_alone,
    term,
    terms,
)
from cams_core.language.sources import name_sources, title_of, with_dates
from cams_core.language.texts import clashes, missing_values
from cams_core.language.values import FIGURES, NAMES, TIMES, Bound, Kind, Part, Role, Value

__all__ = [
    "FIGURES",
    "LONG_QUOTATION",
    "NAMES",
    "TIMES",
    "Bound",
    "Kind",
    "Part",
    "Role",
    "Value",
    "asserts",
    "clashes",
    "comparable",
    "compatible",
    "could_answer",
    "dropped_condition",
    "ends_item",
    "find_values",
    "finite_verbs",
    "gives_cause",
    "introduced",
    "is_common_word",
    "is_mail_footer",
    "is_modal",
    "is_one_sides_word",
    "labels",
    "leans",
    "lexicon",
    "missing_values",
    "name_sources",
    "plain",
    "points_to_earlier",
    "presupposed",
    "proposition",
    "read_passages",
    "readings",
    "reporting_terms",
    "reports",
    "share",
    "speaks_personally",
    "split_parts",
    "stands_alone",
    "term",
    "terms",
    "title_of",
    "unclipped",
    "with_dates",
]
