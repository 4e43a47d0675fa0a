"""The project's exceptions. A "fitness" is the function that scores a task's solutions."""

import traceback


class InputError(ValueError):
    """A file, task or parameter cannot be used.

    The message names the cause and is meant for users to read. Its wording may change.

    Examples:
        >>> from mfltga_core import InputError, start
        >>> try:
        ...     start("slide-18", population=1)
        ... except InputError as error:
        ...     print(error)
        population should be at least 2, not 1.
    """


class FitnessError(InputError):
    """A task's fitness failed during a run. The run keeps everything up to that point."""


class OutOfTimeError(Exception):
    """A fitness was not called, because a time limit had passed. Users never see this error."""


def fitness_traceback(error: BaseException | None) -> str:
    """Return the traceback within a user's fitness if the error began there, and otherwise ""."""
    while error and error.__cause__:
        if isinstance(error, FitnessError):
            return "".join(traceback.format_exception(error.__cause__))
        error = error.__cause__
    return ""
