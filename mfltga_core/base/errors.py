"""The errors that users are meant to read."""


class InputError(ValueError):
    """A file, task or parameter cannot be used. The message names the cause."""


class FitnessError(InputError):
    """A task's fitness failed during a run. The run keeps everything up to that point."""
