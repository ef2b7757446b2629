"""The `cams` command. A plugin's command can use the helpers below."""

from cams_core.cli.console import emit, printable, say
from cams_core.cli.flags import PATH, assembly_options, executor_options, shorthands

__all__ = ["PATH", "assembly_options", "emit", "executor_options", "printable", "say", "shorthands"]
