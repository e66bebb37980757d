"""How the state of a forecast looks."""

from terminal.desk.portfolio.readiness import ForecastState
from terminal.models.tints import Tint


def state_tint(state: ForecastState) -> Tint:
    if state.is_lacking:
        return Tint.FAULT
    if state.is_in_doubt:
        return Tint.NOTE
    return Tint.GOOD if state is ForecastState.READY else Tint.NEUTRAL
