"""Office's equations, on one line."""

from typing import Any

from cams_readers.layout import raised
from cams_readers.office.numbering import value


def _grouped(text: str) -> str:
    return text if text.replace(".", "").isalnum() else f"({text})"


def _power(text: str) -> str:
    return raised(text) if text.lstrip("+-−").isdigit() else text and f"^{_grouped(text)}"


def equation(element: Any) -> str:
    def inner(name: str = "*") -> str:
        return "".join(map(equation, element.iterfind(name)))

    match element.tag:
        case "t":
            return str(element.text or "")
        case "del" | "moveFrom":
            return ""
        case "f":
            return f"{_grouped(inner('num'))}/{_grouped(inner('den'))}"
        case "rad":
            return f"{_power(inner('deg'))}√{_grouped(inner('e'))}"
        case "sup":
            return _power(inner())
        case "sub" | "lim":
            lowered = inner()
            return lowered and f"_{_grouped(lowered)}"
        case "nary":
            return f"{value(element, 'naryPr/chr', '∫')}{inner('sub')}{inner('sup')} {inner('e')}"
        case "fName":
            return inner() + " "
        case "d":
            items = value(element, "dPr/sepChr", "|").join(map(equation, element.iterfind("e")))
            return f"{value(element, 'dPr/begChr', '(')}{items}{value(element, 'dPr/endChr', ')')}"
        case "m" | "eqArr" | "mr":
            gap = ", " if element.tag == "mr" else "; "
            return gap.join(filter(None, map(equation, element)))
    return inner()
