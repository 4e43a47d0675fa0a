"""The one description of a run. An algorithm says which of its parameters apply."""

from __future__ import annotations

from contextlib import suppress
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator

from mfltga_core.base.errors import InputError
from mfltga_core.base.limits import MAX_BUDGET, MAX_POPULATION, MAX_SEED

NEWEST_REVISION = 2

Transfer = float | Literal["adaptive"]
Encoding = Literal["cayley", "entry"]
Linkage = Literal["learnt", "random", "true"]


class RunSpec(BaseModel):
    """Tasks, algorithm, parameters and seed: together they determine a run."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    tasks: tuple[str, ...] = Field(min_length=1)
    algorithm: str = Field("mfltga", description="The algorithm to run.")
    population: int = Field(
        100,
        ge=2,
        le=MAX_POPULATION,
        description="Individuals in a population. Multitasking shares one population among the "
        "tasks; a single-task algorithm gives each its own, of this size.",
    )
    budget: int = Field(
        1_000_000,
        ge=1,
        le=MAX_BUDGET,
        description="Evaluations over all tasks. A single-task algorithm gives each task an "
        "equal share.",
    )
    seed: int = Field(1, ge=0, le=MAX_SEED, description="The same seed gives the same run.")
    encoding: Encoding | None = Field(
        None,
        description="How genes stand for a CluSPT tree. The default is the paper's cayley on "
        "complete metric graphs, and entry, which can express any optimum, on others.",
    )
    transfer: Transfer | None = Field(
        None,
        description="The chance that two parents from different tasks may mate, from 0 to 1, or "
        "adaptive to learn it, where the algorithm can.",
    )
    mutation: float | None = Field(
        None,
        ge=0,
        le=1,
        description="The chance that each gene of the worse parent is drawn again before a "
        "crossover. The baselines mutate their children instead.",
    )
    max_punishment: int = Field(
        3,
        ge=0,
        le=1_000_000,
        description="After more crossovers than this in a row without a gain, an individual is "
        "replaced by a random one.",
    )
    linkage: Linkage = Field(
        "learnt",
        description="Where the tree comes from: learnt from the population, drawn at random each "
        "generation, or built from the task's true groups.",
    )
    shared_tree: bool = Field(
        False,
        description="Learn one linkage tree for all tasks, from their averaged distances. It helps "
        "where the same genes belong together in each.",
    )
    revision: int = Field(
        NEWEST_REVISION,
        ge=1,
        le=NEWEST_REVISION,
        description="Of MF-GOMEA and GOMEA. An earlier one repeats the runs of an earlier release.",
    )
    full_budget: bool = Field(
        False, description="Spend the whole budget, even once every known optimum is reached."
    )

    @field_validator("transfer", mode="before")
    @classmethod
    def _is_a_chance(cls, given: Any) -> Any:
        if given is None or given == "adaptive":
            return given
        with suppress(TypeError, ValueError, OverflowError):
            if 0 <= float(given) <= 1:
                return float(given)
        raise ValueError(f"transfer should be from 0 to 1, or adaptive, not {given!r:.40}")

    @field_validator("linkage", mode="before")
    @classmethod
    def _true_is_a_word(cls, given: Any) -> Any:
        return "true" if given is True else given  # as a plan reads it without quotation marks

    @classmethod
    def checked(cls, /, **fields: Any) -> RunSpec:
        """Validate, and put any complaint in plain words."""
        try:
            return cls(**fields)
        except ValidationError as error:
            raise InputError(plain_complaint(error)) from None

    def changed(self, **fields: Any) -> RunSpec:
        return self.checked(**{**self.model_dump(), **fields})


def plain_complaint(error: ValidationError) -> str:
    first = error.errors()[0]
    if first["type"] == "value_error":
        return f"{first['ctx']['error']}."
    name = str(first["loc"][0]) if first["loc"] else "The value"
    if first["type"] == "extra_forbidden":
        return f"There is no setting called {name[:40]!r}."
    if first["type"] in {"missing", "too_short"}:
        return f"{name} must be given."
    given = repr(first["input"])
    given = given if len(given) <= 40 else given[:40] + "…"
    for key, bound in ("ge", "at least"), ("le", "at most"):
        if (limit := first.get("ctx", {}).get(key)) is not None:
            return f"{name} should be {bound} {limit:,.0f}, not {given}."
    rule = first["msg"].removeprefix("Input ").split(", unable")[0].split(", got")[0]
    return f"{name} {rule[0].lower()}{rule[1:]}, not {given}."
