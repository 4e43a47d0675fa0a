"""Links. A page's address holds what it shows, and passes the same checks as the form."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TypeVar
from urllib.parse import urlencode

from pydantic import BaseModel, ConfigDict, ValidationError

from mfltga_core.algorithms.register import algorithm_of, as_stored
from mfltga_core.base.errors import InputError
from mfltga_core.engine.spec import RunSpec, plain_complaint

_LONGEST_VALUE = 300
MOST_TASKS = 4
_TASK_NAMES = [f"task{number}" for number in range(1, MOST_TASKS + 1)]


class Place(BaseModel):
    """A page's part of a link. Names that it does not know are left to others."""

    model_config = ConfigDict(frozen=True, extra="ignore", allow_inf_nan=False)


_P = TypeVar("_P", bound=Place)


def query(spec: RunSpec | None, *places: Place) -> str:
    fields: dict[str, object] = {}
    if spec:
        fields |= zip(_TASK_NAMES, spec.tasks, strict=False)
        # These are always written, so that a link would outlive a change of defaults.
        fields |= spec.model_dump(include={"population", "budget", "seed"})
        fields |= spec.model_dump(exclude={"tasks"}, exclude_defaults=True)
        if algorithm_of(spec).takes("revision"):
            fields["revision"] = spec.revision
    for place in places:
        fields |= place.model_dump(exclude_defaults=True)
    return urlencode(fields, safe=":,")


def read_place(kind: type[_P], fields: Mapping[str, str]) -> _P:
    try:
        return kind.model_validate(_bounded(fields))
    except ValidationError as error:
        raise InputError(plain_complaint(error)) from None


def read_spec(fields: Mapping[str, str], otherwise: RunSpec) -> RunSpec:
    given = _bounded(fields)
    tasks = [given[name] for name in _TASK_NAMES if name in given]
    settings = {name: given[name] for name in RunSpec.model_fields if name in given}
    return as_stored(otherwise.changed(**settings | {"tasks": tasks or otherwise.tasks}), given)


def _bounded(fields: Mapping[str, str]) -> dict[str, str]:
    for name, value in fields.items():
        if len(value) > _LONGEST_VALUE:
            raise InputError(f"{name[:40]} is longer than {_LONGEST_VALUE} characters.")
    return dict(fields)
