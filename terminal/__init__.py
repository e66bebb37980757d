"""PZU Terminal. The names in `__all__` are public; every other module and name is internal."""

__all__: list[str] = []
