"""The select stage."""

from cams_core import Component, Evidence, Run, Selection, hookimpl


class Lead:
    def select(self, evidence: Evidence, run: Run) -> Selection:
        left, chosen = run.settings.words, []
        for c in sorted(evidence.clusters, key=lambda c: evidence.members(c.id)[0].span.char_start):
            if len(c.text.split()) <= left:
                left -= len(c.text.split())
                chosen.append(c.id)
        return Selection(tuple(chosen))


@hookimpl
def cams_select_stages() -> list[Component]:
    return [Component("mmr", lambda _: Lead())]


@hookimpl
def cams_selectors() -> list[Component]:
    return [Component("heuristic", lambda _: None)]
