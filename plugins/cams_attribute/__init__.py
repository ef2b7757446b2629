"""Attribution of someone else's text."""

from cams_core import Component, hookimpl


@hookimpl
def cams_attributors() -> list[Component]:
    return [Component("spans", lambda _: None)]
