"""The errors that users are meant to read."""

import traceback


class InputError(ValueError):
    """A file, task or parameter cannot be used. The message names the cause."""


class FitnessError(InputError):
    """A task's fitness failed during a run. The run keeps everything up to that point."""


class OutOfTimeError(Exception):
    """A fitness was not called, since a time limit had passed. Users never see this."""


def fitness_trace(error: BaseException | None) -> str:
    """The traceback within a user's function, if that is where this error began."""
    while error and error.__cause__:
        if isinstance(error, FitnessError):
            return "".join(traceback.format_exception(error.__cause__))
        error = error.__cause__
    return ""
