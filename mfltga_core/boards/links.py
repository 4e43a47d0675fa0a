"""Write what a page shows into the query of its address, and read it back.

The address can then be shared as a link, such as `?task1=slide-18&seed=3&tab=why`. It holds the
description of a run (a `RunSpec`) and the page's own parameters. Anyone can edit a link, so its
values pass the same checks as those typed into the app's form.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import TypeVar
from urllib.parse import urlencode

from pydantic import BaseModel, ConfigDict, ValidationError

from mfltga_core.algorithms.register import algorithm_of, with_stored_revision
from mfltga_core.base.errors import InputError
from mfltga_core.engine.spec import RunSpec, describe_validation_error

_MAX_VALUE_LENGTH = 300
MOST_TASKS = 4  # the most that the Explorer page shows, and so the most that a link names
_TASK_PARAMETERS = [f"task{number}" for number in range(1, MOST_TASKS + 1)]


class LinkParameters(BaseModel):
    """The base class for a page's own parameters in a link. Each field is one parameter.

    Unknown names are ignored, since they may belong to the run or to another such class.
    """

    model_config = ConfigDict(frozen=True, extra="ignore", allow_inf_nan=False)


_Parameters = TypeVar("_Parameters", bound=LinkParameters)


def build_query(spec: RunSpec | None, *page_parameters: LinkParameters) -> str:
    """Return a link's query, without the "?". Most values are left out if they are the default."""
    fields: dict[str, object] = {}
    if spec:
        fields |= zip(_TASK_PARAMETERS, spec.tasks, strict=False)
        # These are always written, so that a link would outlive a change of defaults.
        fields |= spec.model_dump(include={"population", "budget", "seed"})
        fields |= spec.model_dump(exclude={"tasks"}, exclude_defaults=True)
        # A revision is a version of an algorithm. A link that names none is read as the first.
        if algorithm_of(spec).takes("revision"):
            fields["revision"] = spec.revision
    for parameters in page_parameters:
        fields |= parameters.model_dump(exclude_defaults=True)
    return urlencode(fields, safe=":,")


def read_parameters(model: type[_Parameters], fields: Mapping[str, str]) -> _Parameters:
    """Return a page's parameters from a link's fields. A bad value raises `InputError`."""
    try:
        return model.model_validate(_check_lengths(fields))
    except ValidationError as error:
        raise InputError(describe_validation_error(error)) from None


def read_spec(fields: Mapping[str, str], defaults: RunSpec) -> RunSpec:
    """Return the run that a link's fields describe. What they leave out comes from `defaults`."""
    given = _check_lengths(fields)
    tasks = [given[name] for name in _TASK_PARAMETERS if name in given]
    settings = {name: given[name] for name in RunSpec.model_fields if name in given}
    spec = defaults.changed(**settings | {"tasks": tasks or defaults.tasks})
    return with_stored_revision(spec, given)


def _check_lengths(fields: Mapping[str, str]) -> dict[str, str]:
    """Return a copy of the fields, or raise `InputError` if a value is too long."""
    for name, value in fields.items():
        if len(value) > _MAX_VALUE_LENGTH:
            raise InputError(f"{name[:40]} is longer than {_MAX_VALUE_LENGTH} characters.")
    return dict(fields)
