"""The `cams` command. A plugin's command can use the helpers below."""

from cams_core.cli.console import emit, say
from cams_core.cli.flags import assembly_options, executor_options

__all__ = ["assembly_options", "emit", "executor_options", "say"]
