"""A trader's steps on the live desk, on a wall clock that the test moves."""

from datetime import timedelta

from terminal.text import tr
from tests.support.dropping import drop
from tests.support.live import moment
from tests.support.market import LONG_DAY, RO

THURSDAY, FRIDAY, SATURDAY = (LONG_DAY - timedelta(back) for back in (3, 2, 1))


def solar_sheet(path, day, peak, heading="MW"):
    """A bell from 08:00 to 17:00, by the number of the interval."""
    lines = [f"Day;Interval;{heading}"]
    for interval in RO.day(day).intervals(15):
        share = max(0, 1 - ((interval.clock_start / 60 - 12.5) / 4.5) ** 2)
        lines.append(f"{day};{interval.number};{peak * share:.1f}")
    path.write_text("\n".join(lines))
    return path


def go_to(user, day, time):
    user.home.clock.now = moment(day, time)
    user.window.workspace.look()
    user.settle()
    user.terminal.gate_watch.look()
    user.settle()


def today(user):
    user.click(tr("Today"))
    user.settle()
    return user.tab


def import_forecast(user, path):
    today(user)
    drop(user, path)
    if "Which offer is the sheet for?" in user.words():
        user.click("Open")
        user.fill("Price of a forecast", "0")
    user.until(user.front.ok.isEnabled)
    user.front.ok.click()
    user.settle()


def save_export(user, folder):
    user.click("Save…")
    name = user.front.selectedFiles()[0].rpartition("/")[2]
    user.pick_file(folder / name)
    return folder / name
