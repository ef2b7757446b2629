"""Writes the pages of this folder that come from the code. `make docs` runs it."""

import ast
import json
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from importlib import import_module
from importlib.metadata import distribution
from pathlib import Path
from pkgutil import iter_modules
from typing import Any, Literal, NamedTuple, get_args, get_origin

import attrs
import click

import cams_core
from cams_core import Registry, Settings, load_config
from cams_core.cli.main import main
from cams_core.registry.components import HOOK_OF_KIND, KIND_OF_SECTION
from cams_core.registry.hookspecs import KINDS

CONTRACTS = ("cams_core.protocols", "cams_eval.contracts")
HOOKSPECS = "cams_core.registry.hookspecs"


class Definition(NamedTuple):
    module: str
    node: Any
    doc: str


@cache
def syntax(module: str) -> ast.Module:
    return ast.parse(Path(import_module(module).__file__).read_text(encoding="utf-8"))


def definitions(module: str, body: Sequence[ast.stmt]) -> Iterator[tuple[str, Definition]]:
    """Functions, classes and attributes. An attribute's docstring is the string below it."""
    for node, below in zip(body, [*body[1:], None], strict=True):
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name, Definition(module, node, ast.get_docstring(node) or "")
            if node.name == "__init__":
                yield from ((n.removeprefix("self."), d) for n, d in definitions(module, node.body))
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            target = node.targets[0] if isinstance(node, ast.Assign) else node.target
            is_doc = isinstance(below, ast.Expr) and isinstance(below.value, ast.Constant)
            if is_doc or isinstance(node, ast.AnnAssign) or node.col_offset == 0:
                doc = below.value.value if is_doc else ""
                yield ast.unparse(target), Definition(module, node, doc)


def find(module: str, name: str) -> Definition | None:
    """Follows imports to where CAMS defines the name."""
    if found := dict(definitions(module, syntax(module).body)).get(name):
        return found
    for node in ast.walk(syntax(module)):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("cams_"):
            for alias in node.names:
                if name == (alias.asname or alias.name):
                    return find(node.module, alias.name)
    return None


def members(owner: Definition) -> dict[str, Definition]:
    found: dict[str, Definition] = {}
    for base in owner.node.bases:
        if parent := find(owner.module, ast.unparse(base)):
            found |= members(parent)
    for name, member in definitions(owner.module, owner.node.body):
        if name == "__init__" or not name.startswith("_"):
            found[name] = member._replace(doc=member.doc or found.get(name, member).doc)
    return found


def signature(name: str, node: Any) -> str:
    if isinstance(node, ast.AnnAssign):
        return f"{name}: {ast.unparse(node.annotation)}"
    if not isinstance(node, ast.FunctionDef):
        is_alias = isinstance(getattr(node, "value", None), ast.Subscript)
        return ast.unparse(node) if is_alias else name
    returns = ast.unparse(node.returns) if node.returns else "None"
    if any("property" in ast.unparse(decorator) for decorator in node.decorator_list):
        return f"{name}: {returns}"
    parameters = re.sub(r"^(self|cls)\b(, )?", "", ast.unparse(node.args))
    return f"{name}({parameters})" + ("" if returns == "None" else f" -> {returns}")


def one_line(text: str) -> str:
    return " ".join(text.replace("\b", "").split())


def entry(name: str, found: Definition, indent: str = "") -> str:
    line = f"{indent}- `{signature(name, found.node)}` {one_line(found.doc)}".rstrip()
    if not isinstance(found.node, ast.ClassDef):
        return line
    inner = (entry(*member, indent + "  ") for member in members(found).items())
    return "\n".join([line, *inner])


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [[one_line(cell).replace("|", r"\|") for cell in row] for row in rows]
    cells = [header, ["---"] * len(header), *lines] if lines else []
    return "\n".join(f"| {' | '.join(row)} |" for row in cells)


def names(items: Iterable[str]) -> str:
    return ", ".join(f"`{item}`" for item in items)


@cache
def built_in() -> Registry:
    registry = Registry()
    for point in distribution("cams").entry_points.select(group="cams"):
        registry.add(point.name, point.load())
    return registry


def subcommands(parent: click.Context) -> Iterator[click.Context]:
    others = set(Registry.installed().names("command")) - set(built_in().names("command"))
    for name in parent.command.list_commands(parent):
        if name not in others:
            context = click.Context(parent.command.get_command(parent, name), parent, name)
            yield from subcommands(context) if hasattr(context.command, "commands") else [context]


def commands() -> Iterator[str]:
    flags = {
        context: [p.get_help_record(context) for p in context.command.params if p.opts[0][0] == "-"]
        for context in subcommands(click.Context(main, info_name="cams"))
    }
    uses = Counter(flag for own in flags.values() for flag in own)
    shared = [flag for flag, count in uses.items() if count > 2]
    yield "# Commands"
    yield "[Configuration](configuration.md) explains the flags that set options, and exit status."
    for context, own in flags.items():
        usage = [context.command_path, *context.command.collect_usage_pieces(context)]
        yield f"## {context.command_path}"
        yield f"`{' '.join(usage)}`"
        yield from map(one_line, context.command.help.split("\n\n"))
        yield table(("Flag", "Meaning"), ((f"`{f[0]}`", f[1]) for f in own if f not in shared))
        if common := names(re.search("--[a-z-]+", f[0])[0] for f in own if f in shared):
            yield f"[Shared flags](#shared-flags): {common}."
    yield "## Shared flags"
    yield table(("Flag", "Meaning"), ((f"`{flag}`", meaning) for flag, meaning in shared))


def choices(annotation: Any) -> list[str]:
    if get_origin(annotation) is Literal:
        return list(get_args(annotation))
    return [choice for inner in get_args(annotation) for choice in choices(inner)]


def keys(options: type) -> Iterator[tuple[str, str, str]]:
    """Each option's name, default and meaning."""
    docs = members(find(options.__module__, options.__name__))
    for field in attrs.fields(attrs.resolve_types(options)):
        value = field.default
        value = value.factory() if isinstance(value, attrs.Factory) else value
        default = "Required" if value is attrs.NOTHING else ""
        if value not in (None, attrs.NOTHING):
            default = f"`{json.dumps(value, ensure_ascii=False)}`"
        listed = choices(field.type)
        meaning = docs[field.name].doc + (f" Choices: {names(listed)}." if listed else "")
        yield f"`{field.name}`" + "†" * ("operational" in field.metadata), default, meaning


def options() -> Iterator[str]:
    yield "# Options"
    yield (
        "Every built-in component, with its keys. [Configuration](configuration.md) says how to "
        "set them. An empty default is unset. A key marked † cannot change a result, so a change "
        "of it keeps the cache and lets a batch resume."
    )
    yield "## pipeline"
    yield table(("Key", "Default", "Meaning"), keys(Settings))
    defaults = load_config(registry=built_in()).sections
    for kind in HOOK_OF_KIND:
        offers = [built_in().get(kind, name) for name in built_in().names(kind)]
        if not offers or kind == "command":
            continue
        yield f"## {kind}"
        if sections := [section for section, of in KIND_OF_SECTION.items() if of == kind]:
            default = f" The default is `{defaults[kind].use}`." if kind in defaults else ""
            yield f"Named by `use` in {names(f'[{section}]' for section in sections)}.{default}"
        extras = {o.name: f" Needs the extra `{o.extra}`." for o in offers if o.extra}
        rows = ((f"`{o.name}`", o.summary + extras.get(o.name, "")) for o in offers)
        yield table(("Name", "What it is"), rows)
        owners = defaultdict(list)
        for offer in offers:
            for key in keys(offer.options):
                owners[key].append(offer.name)
        every = [offer.name for offer in offers]
        rows = (("All" if own == every else names(own), *key) for key, own in owners.items())
        yield table(("Of", "Key", "Default", "Meaning"), rows)


def hooks() -> Iterator[str]:
    yield "# Hooks"
    yield ast.get_docstring(syntax(HOOKSPECS))
    rows = ((f"`{hook}`", f"`{kind}`", f"`{made}`") for kind, (hook, made) in KINDS.items())
    yield table(("Hook", "Kind", "Protocol"), rows)
    for module in CONTRACTS:
        yield f"## {module}"
        yield ast.get_docstring(syntax(module))
        found = definitions(module, syntax(module).body)
        yield "\n".join(entry(name, own) for name, own in found if not name.startswith("_"))


def api() -> Iterator[str]:
    yield "# Python API"
    yield "The public names. [Hooks](hooks.md) has the contracts of components."
    inner = (f"cams_core.{m.name}" for m in iter_modules(cams_core.__path__) if m.name[0] != "_")
    for module in ("cams_core", *inner):
        if public := getattr(import_module(module), "__all__", None):
            yield f"## {module}"
            yield ast.get_docstring(syntax(module))
            yield "\n".join(entry(name, find(module, name)) for name in public)


def pages() -> dict[Path, str]:
    notice = "<!-- Made from the code by `make docs`. Edit the docstrings, not this page. -->"
    return {
        Path(__file__).with_name(f"{page.__name__}.md"): "\n\n".join(
            filter(None, [notice, *page()])
        )
        + "\n"
        for page in (commands, options, hooks, api)
    }


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8", newline="\n")
