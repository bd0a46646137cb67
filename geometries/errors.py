"""The errors that a user can mend."""

from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Bad input. Each problem says where it is, what is wrong and how to mend it."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.problems)

    def within(self, place: str) -> "InputError":
        """The same problems, each led by the file or key that holds it."""
        return type(self)(*(p if p.startswith(f"{place}: ") else f"{place}: {p}" for p in self.problems))


class NoGapError(InputError):
    """Piston and bore touch before any pressure is applied."""


class ArgumentError(InputError, TypeError):
    """A Python function was given the wrong kind of argument."""


def wrong_argument(name: str, value: object, wanted: str) -> ArgumentError:
    """The error for an argument of the wrong kind. `wanted` ends the sentence "... must be"."""
    shown = f" ({value!r})" if isinstance(value, str | int | float) and len(repr(value)) < 60 else ""
    given = "None" if value is None else f"of type {type(value).__name__}{shown}"
    return ArgumentError(f"{name} must be {wanted}, and it is {given}.")


class SetupError(RuntimeError):
    """Something that pistonfem needs is not installed. The message gives the command that installs it."""


@contextmanager
def about(subject: str) -> Iterator[None]:
    """A complaint that is raised within begins with its subject, such as an option's name."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{subject} {error}") from None
