"""What stands within quotation marks."""

import re

_QUOTATION = re.compile(
    r"""(?:“|(?<!\w)"(?=\S)|``(?=[^`]*''))(?:(?!'')[^“”"])*(?:”|(?<!\s)"|"(?!\w)|'')?"""
    r"""|(?<![\w.])['‘](?=[^\W\d])(?:[^'‘’"“]|(?<=\w)['’](?=\w)){1,600}['’](?!\w)"""
)


def quotations(paragraph: str) -> list[tuple[int, int]]:
    """Their ranges, marks included. One that is never closed runs to the next, or to the end."""
    marked = any(mark in paragraph for mark in "\"“'‘")
    return [match.span() for match in _QUOTATION.finditer(paragraph)] if marked else []
