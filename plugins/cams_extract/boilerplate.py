"""Tells a document's own statements from the page furniture around them."""

import re
from collections.abc import Sequence

from cams_core.text.tagging import FINITE
from cams_extract.passages import Passage

_NOTICE = re.compile(
    r"""\b(?:wayback\ machine|crawl\ data|web\ crawl|these\ crawls|archive-it|archived\ (?:web|page)
    |all\ rights\ reserved|may\ not\ be\ (?:published|reproduced)|contributed\ (?:to\ this|reporting)
    |(?:this|our)\ (?:web)?site\ uses\ cookies|we\ use\ cookies|our\ (?:privacy\ policy|terms\ of)
    |(?:enable|disabled?)\ javascript|javascript\ (?:is|must)|your\ (?:browser|inbox|subscription)
    |your\ (?:tweets?|timeline|ad.?blocker)|a\ tweet\ you|any\ tweet|tweets\ not\ working
    |this\ (?:tweet|video|timeline)\ (?:to|is)|location\ information\ to|click\ (?:here|the|on)
    |our\ (?:\w+\ ){0,2}(?:newsletters?|mailing\ list)|(?:share|email)\ this\ (?:story|article|post)
    |this\ (?:story|article|post|report)\ (?:has\ been|was|will\ be|originally|first|is\ (?:being|dev))
    |breaking\ news\ (?:update|alerts|emails)|delivered\ (?:weekday|daily|straight)
    |earlier\ story\ is|check\ back\ (?:soon|for|later)|can\ be\ reached\ at
    |story\ continues|continue\ reading|toggle\ caption|hide\ caption|enlarge\ this|skip\ (?:to|in|ad)\b
    |video\ (?:provided\ by|will\ (?:start|begin))|for\ immediate\ release|pic\.twitter\.com|t\.co/)
    |\(@\w+\)\ \w+\ \d|©|^copyright\ (?:\(c\)|\d)|^(?:follow|like|contact|email)\ .{0,50}(?:twitter|facebook|@)
    |^(?:sign\ up|subscribe|log\ in|read\ (?:more|next|also)|learn\ more|see\ also|scroll\ down)\b
    |^(?:related|more|watch|read|also|photos?|video|image|caption|credit|source|tags?|from|to|cc|subject
      |archive|journal|online|link|picture|date|sent|re|updated?|published|posted|editor's\ note)\ ?:(?!.{100})
    |^(?:advertisement|image\ (?:copyright|caption)|media\ (?:caption|playback)|retrieved\ (?:from|\d))
    |^(?:last\ updated|first\ published|(?:additional\ )?reporting\ by|\(reporting\ by|\(?editing\ by)
    """,
    re.IGNORECASE | re.VERBOSE,
)
_CAPTION = re.compile(
    r"^(?:FILE\b|(?:In this|This) .{0,50}\b(?:photo|image|picture|frame grab)\b)"
    r"|\((?:AP )?(?:Photo|Image|Credit|Picture)\b|\bGetty Images\b|\b(?:AP|File|Staff) [Pp]hoto\b"
    r"|\b(?:Photo(?:graph)?|Image)(?::| by | courtesy| credit)|, (?:left|right|center), |REUTERS/"
    r"|\((?:left|right|pictured[ \w]*|[LR])\)"
)
_CREDIT = re.compile(
    r"\((?:Associated Press|AP|Reuters|(?:AP )?Photo[^)]*|[A-Z][^()/]{3,40}/ ?[A-Z][^()]{1,50})\)$"
)
_POSE = re.compile(
    r"\b(?:speaks|walks|stands|poses|arrives|attends|appears|listens|sits|gestures|waves|watches"
    r"|talks|smiles|performs|looks on|reacts|(?:is|are) (?:seen|shown|pictured|brought|escorted|led))\b"
    r".*\b(?:during|last (?:week|month|year)|(?:on|in) (?:\w+day|[A-Z][a-z]+\.? \d|(?:19|20)\d\d))"
)
_LABELLED = re.compile(r"[A-Z][\w /-]{1,30}: \S")
_LONGEST_HEADLINE = 25


def _is_title_case(passage: Passage) -> bool:
    long_words = [word.text for word in passage.words if len(word.text) > 3 and word.is_word]
    return len(long_words) >= 3 and sum(w[0].isupper() for w in long_words) > 0.8 * len(long_words)


def _describes_picture(passage: Passage) -> bool:
    """A caption tells of a past moment in the present tense."""
    verbs = [word for word in passage.words if word.tag in FINITE]
    posed = _POSE.search(passage.text) if len(verbs) == 1 and verbs[0].tag != "VBD" else None
    return posed is not None and posed[0].startswith(verbs[0].text) and "appears to" not in posed[0]


def _is_fragment(passage: Passage, in_prose: bool) -> bool:
    """Headlines, bylines and menus. Notes and lists also lack full stops, but they are content."""
    if passage.marker.startswith("#"):
        return True
    if passage.listed:
        return False
    has_verb = any(word.tag in FINITE for word in passage.words)
    if not has_verb and all(word.text[0].isupper() for word in passage.words if word.is_word):
        return True
    if passage.finished:
        return in_prose and not has_verb and (len(passage.text) < 9 or _is_title_case(passage))
    if passage.text.endswith(":"):
        return not has_verb or len(passage.words) < 10
    if passage.block and _LABELLED.match(passage.text) and not _is_title_case(passage):
        return False
    long_statement = has_verb and passage.text.count(" ") >= _LONGEST_HEADLINE
    return in_prose and not long_statement


def boilerplate(passages: Sequence[Passage]) -> list[bool]:
    """For each passage, whether to leave it out."""
    finished = sum(len(passage.words) for passage in passages if passage.finished)
    in_prose = 2 * finished > sum(len(passage.words) for passage in passages)
    flags = []
    for index, passage in enumerate(passages):
        spoken = passage.words[0].quoted and passage.finished
        notice = not spoken and (_NOTICE.search(passage.text) or _CAPTION.search(passage.text))
        notice = notice or _describes_picture(passage)
        credit = _CREDIT.search(passage.text)
        flags.append(bool(notice or credit) or _is_fragment(passage, in_prose))
        if credit and not credit.start() and index and passages[index - 1].block == passage.block:
            flags[index - 1] = True
    if 2 * sum(bool(_NOTICE.search(passage.text)) for passage in passages) >= len(passages):
        return [True] * len(passages) if len(passages) > 2 else flags
    return flags
