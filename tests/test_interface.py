"""What users write against. `interface.txt` may gain lines, and must never lose one.

To add the lines of a new feature: python -m tests.test_interface > tests/interface.txt
"""

import dataclasses
import inspect
import typing
from pathlib import Path

import click

import miner
from miner.cli import cli
from miner.repairing.dialogue import Answer, Question
from miner.sources.endpoint import Client

PINNED = Path(__file__).with_name("interface.txt")


def fields(annotation, seen):
    """The fields of the project's classes that a result can lead to."""
    if inspect.isclass(annotation) and annotation.__module__.startswith("miner") and annotation not in seen:
        seen.add(annotation)
        is_record = dataclasses.is_dataclass(annotation) or hasattr(annotation, "_fields")
        declared = dataclasses.fields(annotation) if dataclasses.is_dataclass(annotation) else ()
        internal = {field.name for field in declared if field.metadata.get("internal")}
        hints = {
            name: hint
            for base in annotation.__mro__
            if is_record
            for name, hint in inspect.get_annotations(base).items()
            if name not in internal
        }
        properties = [name for name, member in inspect.getmembers(annotation) if isinstance(member, property)]
        yield from (f"field {annotation.__name__}.{name}" for name in (*hints, *properties) if name[0] != "_")
        for hint in hints.values():
            yield from fields(hint, seen)
    for argument in typing.get_args(annotation):
        yield from fields(argument, seen)


def arguments(name, function):
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        place = "keyword" if parameter.kind == parameter.KEYWORD_ONLY else position
        need = "required" if parameter.default is parameter.empty else "optional"
        yield f"argument {name}({parameter.name}) {place} {need}"


def python_interface():
    seen = set()
    for name in miner.__all__:
        yield f"name {name}"
        member = getattr(miner, name)
        if inspect.isfunction(member):
            yield from arguments(name, member)
            member = inspect.signature(member).return_annotation
        yield from fields(member, seen)
    # The manual names these too.
    yield from (line for record in (Question, Answer) for line in fields(record, seen))
    for method in ("__init__", "select", "construct", "update"):
        yield from arguments(f"Client.{method}", getattr(Client, method))
    yield from (f"field Client.{name}" for name in ("is_virtuoso", "within") if hasattr(Client, name))


def command_line():
    for name, command in cli.commands.items():
        for parameter in command.params:
            for spelling in parameter.opts:
                yield f"command {name} {spelling}{' required' * parameter.required}"
            if isinstance(parameter.type, click.Choice):
                yield from (f"command {name} {parameter.opts[-1]} {choice}" for choice in parameter.type.choices)


def interface():
    return sorted({*python_interface(), *command_line()})


def test_the_interface_is_as_pinned():
    assert interface() == PINNED.read_text(encoding="utf-8").splitlines()


def test_an_option_means_the_same_in_every_command():
    helps = {}
    for command in cli.commands.values():
        for parameter in command.params:
            if isinstance(parameter, click.Option) and parameter.name in {
                f.name for f in dataclasses.fields(miner.Options)
            }:
                helps.setdefault(parameter.name, set()).add((*parameter.opts, parameter.help))
    assert len(helps) > 10
    assert {name for name, spellings in helps.items() if len(spellings) > 1} == set()


def test_help_repeats_the_defaults_of_options():
    defaults = miner.Options()
    for parameter in cli.commands["mine"].params:
        if (default := getattr(defaults, parameter.name, None)) and not callable(default):
            assert f"[default: {default if isinstance(default, str) else int(default)}]" in parameter.help


if __name__ == "__main__":
    print("\n".join(interface()))
