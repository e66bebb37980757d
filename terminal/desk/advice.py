from terminal.desk.desk import Desk
from terminal.market.problems import Problem


def warnings_for_file(desk: Desk, document: bytes) -> tuple[Problem, ...]:
    return ()
