"""Makes the keyword arguments of `start` and `experiment` known to editors and to `help`.

Those functions pass their keyword arguments on to `RunSpec`, which holds each one's default, limits
and help. An editor cannot see through that, so the names and types are declared here, and
tests/test_api_reference.py fails if they differ from the fields of `RunSpec`.
"""

import inspect
import textwrap
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, Generic, Never, TypedDict, TypeVar

from mfltga_core.engine.spec import Encoding, Linkage, RunSpec, Transfer

_Sweep = TypeVar("_Sweep")
_Function = TypeVar("_Function", bound=Callable[..., Any])

_HELP_WIDTH = 88
_INDENT = "    "


class RunParameters(TypedDict, Generic[_Sweep], total=False):
    """The keyword arguments that `start` and `experiment` share.

    `_Sweep` is the type of a list of values to try in turn, or `Never` where that is not allowed.
    """

    population: int | _Sweep
    budget: int | _Sweep
    seed: int
    encoding: Encoding | _Sweep | None
    transfer: Transfer | _Sweep | None
    mutation: float | _Sweep | None
    max_punishment: int | _Sweep
    linkage: Linkage | _Sweep
    shared_tree: bool | _Sweep
    revision: int | _Sweep
    full_budget: bool | _Sweep


class StartParameters(RunParameters[Never], total=False):
    """The keyword arguments of `start`, which takes one value for each."""

    algorithm: str


class ExperimentSettings(RunParameters[list[Any] | tuple[Any, ...] | range], total=False):
    """The keyword arguments of `experiment`, which also takes lists of values."""

    algorithms: Sequence[str]
    runs: int


def documents_parameters(
    help_for: Callable[[str], str], leave_out: Collection[str] = ()
) -> Callable[[_Function], _Function]:
    """Return a decorator that lists the fields of `RunSpec` in a function's docstring.

    They become a "Keyword Args" section just before its "Returns" section.

    Args:
        help_for: Gives the help text of the field with a given name.
        leave_out: The fields that the function does not take, or explains by itself.
    """
    schemas = RunSpec.model_json_schema()["properties"]
    names = [name for name in schemas if name != "tasks" and name not in leave_out]
    entries = [_docstring_entry(name, help_for(name), schemas[name]) for name in names]
    section = "\n".join(["Keyword Args:", *entries])

    def decorate(function: _Function) -> _Function:
        if function.__doc__:  # `python -OO` drops docstrings.
            docstring = inspect.cleandoc(function.__doc__)
            function.__doc__ = docstring.replace("\nReturns:", f"\n{section}\n\nReturns:", 1)
        return function

    return decorate


def _docstring_entry(name: str, help_text: str, schema: Mapping[str, Any]) -> str:
    """Return one field's lines of the docstring: its help, what it may be, and its default."""
    sentences = [help_text, _allowed_values(schema)]
    default = schema["default"]
    if default is not None:  # Otherwise the help says what is chosen.
        shown = f"{default:,}" if type(default) is int else f"`{default!r}`"
        sentences.append(f"The default is {shown}.")
    text = " ".join(sentence for sentence in sentences if sentence)
    return textwrap.fill(
        f"{name}: {text}",
        _HELP_WIDTH,
        initial_indent=_INDENT,
        subsequent_indent=2 * _INDENT,
        break_on_hyphens=False,
    )


def _allowed_values(schema: Mapping[str, Any]) -> str:
    """Return a sentence with the range or the choices in a field's JSON schema, or else ""."""
    # An optional field's schema is a list of alternatives, of which None is the last.
    schema = schema.get("anyOf", [schema])[0]
    if "enum" in schema:
        choices = ", ".join(f"`{choice!r}`" for choice in schema["enum"])
        return f"It is one of {choices}."
    if "maximum" in schema:
        return f"It is from {schema['minimum']:,} to {schema['maximum']:,}."
    return ""
