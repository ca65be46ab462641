"""What a program can rely on: names, arguments, attributes, keys, commands and flags."""

import dataclasses
import importlib
import inspect
import runpy
import typing

import pydantic
import typer

import chainsim
from chainsim.cli import app

# Every module that the manual tells users to import.
DOCUMENTED = ("chainsim", "chainsim.analysis.paper", "chainsim.gym")


def interface():
    """Call it in a copy of a release's inputs."""
    modules = {name: importlib.import_module(name) for name in DOCUMENTED}
    results = runpy.run_path("program.py")["results"]()
    commands = typer.main.get_command(app)
    return {
        "names": {
            path: {name: _public(getattr(module, name)) for name in module.__all__}
            for path, module in modules.items()
        },
        "results": {name: _attributes(value) for name, value in results.items()},
        "scenario_keys": dict.fromkeys(scenario_keys(), True),
        "commands": {
            name: _flags(command) for name, command in {"": commands, **commands.commands}.items()
        },
    }


def _public(value):
    if not inspect.isclass(value):
        return _arguments(value)
    return {name: _member(value, name) for name in _own_names(value)}


def _own_names(kind):
    """Those that chainsim gives a class, and not a library's base class."""
    own = [base for base in kind.__mro__ if base.__module__.startswith("chainsim")]
    names = {name for base in own for name in vars(base)} - set(dir(pydantic.BaseModel))
    return sorted(name for name in names if not name.startswith("_"))


def _member(owner, name):
    value = inspect.getattr_static(owner, name)
    is_method = isinstance(value, classmethod | staticmethod) or inspect.isfunction(value)
    return _arguments(getattr(owner, name)) if is_method else {}


def _arguments(function):
    """Each argument's position and default, where it has them. A new one must be optional."""
    found = {}
    for position, (name, argument) in enumerate(inspect.signature(function).parameters.items()):
        if argument.kind is argument.VAR_KEYWORD:
            for options in typing.get_args(argument.annotation):
                found |= {keyword: {} for keyword in getattr(options, "__optional_keys__", ())}
            continue
        found[name] = {} if argument.kind is argument.KEYWORD_ONLY else {"position": position}
        if argument.default is not argument.empty:
            found[name]["default"] = repr(argument.default)
        elif argument.kind is not argument.VAR_POSITIONAL:
            found[name]["required"] = True
    return {"()": found}


def _attributes(value):
    """By the way that a program reaches them, so that a class is free to change its name."""
    kind = type(value)
    if value is None:
        return None
    if isinstance(value, dict):
        return {str(key): _attributes(item) for key, item in list(value.items())[:20]}
    if not kind.__module__.startswith("chainsim"):
        is_filled = isinstance(value, list | tuple) and value
        return {"[0]": _attributes(value[0])} if is_filled else {}
    found = {name: _member(kind, name) for name in _own_names(kind)}
    if isinstance(value, chainsim.Scenario):  # its keys are held once, on their own
        return found
    fields = [x.name for x in dataclasses.fields(value)] if dataclasses.is_dataclass(value) else []
    for name in {*found, *fields}:
        if not name.startswith("_") and not found.get(name):
            found[name] = _attributes(getattr(value, name)) if name != "policy" else {}
    for position, name in enumerate(getattr(value, "_fields", ())):
        found[f"[{position}]"] = {name: {}}
    return found


def scenario_keys():
    """The name of every key in a scenario file, at any depth."""
    schema = chainsim.Scenario.model_json_schema()
    tables = [schema, *schema["$defs"].values()]
    return sorted({key for table in tables for key in table.get("properties", ())})


def _flags(command):
    found = {}
    arguments = [x for x in command.params if x.param_type_name == "argument"]
    for flag in command.params:
        facts = {"required": True} if flag.required else {"default": str(flag.default)}
        if flag in arguments:
            found[f"argument {arguments.index(flag) + 1}"] = facts
            continue
        facts |= {"takes_value": not flag.is_flag} | ({"repeats": True} if flag.multiple else {})
        found |= dict.fromkeys([*flag.opts, *flag.secondary_opts], facts)
    return found
