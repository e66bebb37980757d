"""The best profit by plain means, which share no code with the planner."""

from decimal import Decimal

import highspy


def by_enumeration(battery, prices, length, tick):
    """Every schedule in whole ticks, merged where two have charged and discharged the same."""
    lot, most = tick * length, int(battery.power / tick)
    best = {(battery.start, 0): Decimal(0)}
    for price in prices:
        reached = {}
        for (charge, given), profit in best.items():
            for sale in (ticks * lot for ticks in range(-most, most + 1)):
                out = max(sale, 0)
                state = charge - out + max(-sale, 0) * battery.efficiency, given + out
                if 0 <= state[0] <= battery.energy and (
                    battery.cycles is None or state[1] <= battery.cycles * battery.energy
                ):
                    earned = profit + sale * price - out * battery.wear
                    reached[state] = max(earned, reached.get(state, earned))
        best = reached
    return max((p for (charge, _), p in best.items() if ends_well(battery, charge, lot)), default=None)


def ends_well(battery, charge, lot):
    if battery.end + lot > battery.energy:
        return battery.energy - lot < charge <= battery.energy
    return battery.end <= charge < battery.end + lot


def by_milp(battery, prices, length):
    """With any power, and a switch in every interval."""
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0.0)
    step, charge, profit, given = float(battery.power * length), float(battery.start), 0, 0
    for price in map(float, prices):
        bought, sold, charging = highs.addVariable(0, step), highs.addVariable(0, step), highs.addBinary()
        highs.addConstrs(bought <= step * charging, sold <= step - step * charging)
        charge = charge + float(battery.efficiency) * bought - sold
        highs.addConstrs(charge >= 0, charge <= float(battery.energy))
        profit, given = profit + (price - float(battery.wear)) * sold - price * bought, given + sold
    highs.addConstr(charge == float(battery.end))
    if battery.cycles is not None:
        highs.addConstr(given <= float(battery.cycles * battery.energy))
    highs.maximize(profit)
    return highs.getObjectiveValue() if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal else None
