"""Errors meant for the user. Any other exception is a defect."""

from terminal.text import Message, msg


class UserError(Exception):
    """A refusal that says what is wrong, where, and how to mend it."""

    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = message

    def __str__(self) -> str:
        return str(self.message)


def missing_extra(extra: str) -> UserError:
    return UserError(
        msg("This needs more libraries. Install PZU Terminal again with its “{extra}” extra.", extra=extra)
    )
