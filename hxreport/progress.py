"""How long-running work tells its caller what it is doing."""

from collections.abc import Callable

Progress = Callable[[str], None]

LEAST_COST = "Searching: least cost"  # that is compiled code, which leaves the interpreter free for other work


def silent(message: str) -> None:
    """The default `Progress`: say nothing."""
