"""A gate before publishing: comments on a copy of a Word draft, and stops if any is in doubt."""

import sys
from pathlib import Path

from cams_core import attribute, read_documents, render

DRAFT = Path(__file__).with_name("draft.docx")

(draft,) = read_documents([DRAFT])
result = attribute(draft, read_documents([DRAFT.with_name("harbour-fire")]))
Path("checked.docx").write_bytes(render(result, "docx", draft=DRAFT.read_bytes()))
doubtful = [statement for statement in result.statements if statement.verdict != "supported"]
for statement in doubtful:
    print(f"{statement.verdict}: {statement.text}")
sys.exit(3 if doubtful else 0)
