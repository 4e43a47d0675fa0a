"""Something that a browser tab holds on the server."""


class Belonging:
    def rest(self) -> None:
        """The tab has been away for some seconds. Let go of what can be made again."""

    def close(self) -> None:
        """It is gone for good."""
