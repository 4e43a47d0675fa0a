"""The base class of objects that must clean up after their browser tab has disconnected."""


class TabResource:
    """An object that the server holds for one browser tab.

    `ui/visits.py` calls these methods, from a timer's thread. Both do nothing unless overridden.
    """

    def release_caches(self) -> None:
        """Release whatever can be made again: the tab has been disconnected for some seconds."""

    def close(self) -> None:
        """Release everything: the tab has been disconnected too long to be waited for."""
