"""Finds the command, and turns whatever it raises into one line and an exit status."""

import atexit
import gc
import logging
import os
import sys
from importlib import import_module
from typing import Any

import click

from cams_core.cli.console import WarningPrinter, say
from cams_core.data.errors import CamsError, suggestion
from cams_core.registry.discovery import default_registry, registry_with

_MODULE_OF_COMMAND = {
    "summarize": "documents",
    "ask": "documents",
    "attribute": "documents",
    "compare": "versions",
    "batch": "corpus",
    "train": "corpus",
    "render": "results",
    "validate": "results",
    "plugins": "setup",
    "config": "setup",
    "cache": "setup",
}
_PLUGINS_WITH_COMMANDS = ("check", "eval", "mcp")


def _remember_debug(context: click.Context, _: click.Parameter, value: bool) -> None:
    context.meta["debug"] = value or context.meta.get("debug", False)


_DEBUG = click.Option(
    ["--debug"], is_flag=True, expose_value=False, callback=_remember_debug, help="Show tracebacks."
)


class Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(dict.fromkeys([*_MODULE_OF_COMMAND, *default_registry().names("command")]))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in _MODULE_OF_COMMAND:
            module = import_module(f"cams_core.cli.{_MODULE_OF_COMMAND[cmd_name]}")
            command: click.Command = getattr(module, f"{cmd_name}_command")
        elif cmd_name in default_registry().names("command"):
            command = default_registry().build("command", cmd_name)
        else:
            ctx.fail(f"No command '{cmd_name}'. {suggestion(cmd_name, self.list_commands(ctx))}")
        if _DEBUG not in command.params:
            command.params.append(_DEBUG)
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """Plugins' commands are described without being built, so a broken one spoils nothing."""
        built_in = ((name, self.get_command(ctx, name)) for name in _MODULE_OF_COMMAND)
        rows = [(name, command.get_short_help_str(70)) for name, command in built_in if command]
        offered = registry_with(*_PLUGINS_WITH_COMMANDS).listing()
        rows += [(row.name, row.summary) for row in offered if row.kind == "command"]
        with formatter.section("Commands"):
            formatter.write_dl(rows)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except (click.ClickException, click.exceptions.Exit, click.Abort):
            raise
        except KeyboardInterrupt:
            say("Interrupted.")
            ctx.exit(130)
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            ctx.exit(1)
        except Exception as error:
            if ctx.meta.get("debug"):
                raise
            if isinstance(error, CamsError):
                say(f"Error: {error}")
                ctx.exit(error.exit_status)
            say(f"Error: {type(error).__name__}: {error}. Add --debug to see where.")
            ctx.exit(1)


@click.group(
    "cams", cls=Commands, params=[_DEBUG], context_settings={"help_option_names": ["-h", "--help"]}
)
@click.version_option(package_name="cams")
def main() -> None:
    """Summaries in which every sentence cites the exact words behind it."""
    # A run makes millions of objects that last and few cycles, so looking for those seldom pays.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    logger = logging.getLogger("cams")
    logger.handlers, logger.propagate = [WarningPrinter()], False
    logger.setLevel(logging.INFO)
