"""Writes a known series as people do: in a random layout, clock, unit and language, among other columns."""

import csv
import io
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

from terminal.market.calendar import DeliveryDay, load_zone
from terminal.market.offer import Side
from terminal.sheets.mapping import Part
from terminal.sheets.options import Unit
from terminal.sheets.request import SeriesKind
from tests.sheets.support import LONG, SHORT, USUAL, xlsx

DAYS = (SHORT, LONG, USUAL, date(2026, 1, 1), date(2026, 7, 31), date(2026, 4, 3))
CLOCKS = {
    "Europe/Brussels": (["CET", "CET/CEST"], ["CET"]),
    "Europe/Bucharest": (["EET", "Romanian time", "local time"], ["ora României", "ora locală", "EET"]),
    "UTC": (["UTC", "GMT"], ["UTC"]),
}
WORDS = {
    "time": (
        ["Time", "Timestamp", "Period", "datetime", "", "ds"],
        ["Ora", "Data și ora", "Interval", "Moment"],
    ),
    "number": (["Interval", "Period", "MTU"], ["Interval", "Perioada"]),
    "hour": (["Hour"], ["Ora"]),
    "minute": (["Minute"], ["Minut"]),
    "date": (["Date", "Delivery day"], ["Data", "Ziua", "Data livrării"]),
    "from": (["From", "Start"], ["De la", "Început"]),
    "to": (["To", "End"], ["Până la", "Sfârșit"]),
    "ends": (["Times mark the end of each interval"], ["Ora marchează sfârșitul intervalului"]),
    "clock": (["Time zone: {}"], ["Fus orar: {}"]),
    "in": (["Values in {}"], ["Valori în {}"]),
    "quantity": (
        ["Forecast", "Power", "Value", "Solar", "Output"],
        ["Prognoză", "Cantitate", "Valoare", "Parc Sud"],
    ),
    "price": (["Price", "Day-ahead price", "MCP"], ["Preț", "PIP", "Preț PZU"]),
}
DISTRACTIONS = {
    "varies": (
        ["Temperature", "Wind speed (m/s)", "P90", "Foo", "Value"],
        ["Temperatura", "Radiație (W/m2)", "X"],
    ),
    "constant": (["Quality", "Installed power (MW)", "Capacity"], ["Putere instalată (MW)", "Stare", "Cod"]),
    "counts": (["No.", "Row"], ["Nr. crt.", "Rând"]),
    "text": (["Site", "Remarks"], ["Centrala", "Observații"]),
}
DATES = ("%Y-%m-%d", "%d.%m.%Y", "%d/%m/%Y", "%d-%b-%Y", "%Y%m%d", "serial")
STAMPS = (
    "%Y-%m-%d %H:%M",
    "%d.%m.%Y %H:%M:%S",
    "%m/%d/%Y %I:%M %p",
    "%b %d, %Y %H:%M",
    "%Y%m%dT%H%M",
    "serial",
)
STYLES = (
    "stamp",
    "offset",
    "stamp range",
    "time",
    "range",
    "from to",
    "number",
    "hour minute",
    "across",
    "days",
)


def figure(start, minutes):
    """The series itself: tenths that differ from one interval to the next, and from day to day."""
    index = int(start.timestamp()) // (60 * minutes)
    return Decimal(1 + (index * 37 + index * index % 11) % 120) * Decimal("0.4")


@dataclass
class WrittenSheet:
    content: bytes
    day: date
    minutes: int
    told: dict  # what the sheet does not say, and no reader could know
    answers: dict  # the true answer to any question


class Writer:
    def __init__(self, draw, kind):
        self.draw, self.kind, self.language = draw, kind, draw.randrange(2)
        self.day, self.minutes, self.style = (
            draw.choice(DAYS),
            draw.choice([15, 15, 60, 30]),
            draw.choice(STYLES),
        )
        self.zone_name = draw.choice(list(CLOCKS))
        self.zone, self.dates = load_zone(self.zone_name), draw.choice(DATES)
        self.stamps, self.comma = draw.choice(STAMPS), draw.random() < 0.5
        self.ends = self.style in ("stamp", "offset", "time") and draw.random() < 0.3
        self.first = draw.choice([0, 1]) if self.style == "number" else 1
        self.unit = draw.choice(["MWh", "kWh"] if kind.is_price else list(Unit))
        self.titles, self.told = [], {}

    def word(self, name, words=WORDS):
        return self.draw.choice(words[name][self.language])

    def sheet(self):
        days = [DeliveryDay(self.day + timedelta(shift), self.zone) for shift in (-1, 0, 1)]
        days = {day.date: day.intervals(self.minutes) for day in days}
        wide = {"across": self.intervals_across, "days": self.days_across}.get(self.style)
        rows, column = wide(days) if wide else self.down(days)
        rows = [*([title] for title in self.titles), *rows]
        answers = {
            Part.QUANTITY_COLUMN: column,
            Part.PRICE_COLUMN: column,
            Part.DEFICIT_COLUMN: column,
            Part.CLOCK: self.zone_name,
            Part.EDGE: "end" if self.ends else "start",
            Part.DECIMAL: "," if self.comma else ".",
            Part.UNIT: self.unit,
            Part.PRICE_PER: self.unit,
            Part.ROW_MINUTES: self.minutes,
            Part.FIRST_NUMBER: self.first,
            Part.ACROSS: "intervals" if self.style == "across" else "days",
            Part.DATE_ORDER: "month-first" if self.style == "stamp" and "%p" in self.stamps else "day-first",
            Part.RUNNING_TOTALS: False,
            Part.POSITIVE: Side.SELL,
        }
        return WrittenSheet(self.saved(rows), self.day, self.minutes, self.told, answers)

    def saved(self, rows):
        if self.draw.random() < 0.15:
            return xlsx([[float(c) if isinstance(c, Decimal) else c or None for c in row] for row in rows])
        text = io.StringIO()
        mark = "," if self.comma else "."
        csv.writer(text, delimiter=self.draw.choice(";\t" if self.comma else ",;")).writerows(
            [f"{c.normalize():f}".replace(".", mark) if isinstance(c, Decimal) else c for c in row]
            for row in rows
        )
        return text.getvalue().encode(self.draw.choice(["utf-8", "utf-8-sig", "utf-16"]))

    def value(self, interval):
        value = figure(interval.start, self.minutes)
        if self.kind.is_price:
            return value / 1000 if self.unit == "kWh" else value
        return value / Unit(self.unit).to_megawatts(self.minutes)

    def time_heading(self, heading, can_hold=True):
        """States the clock and the edge: in the heading, in a title, or only by the user's word."""
        if self.style != "offset" and (self.zone_name != "Europe/Brussels" or self.draw.random() < 0.3):
            clock, place = self.word(self.zone_name, CLOCKS), self.draw.randrange(3)
            if place == 0 and heading and can_hold:
                heading = f"{heading} ({clock})"
            elif place == 1:
                self.titles.append(self.word("clock").format(clock))
            else:
                self.told["timezone"] = self.zone_name
        if self.ends and self.draw.random() < 0.5:
            self.titles.append(self.word("ends"))
        elif self.ends and heading:
            heading = f"{heading} {self.word('to')}"
        elif self.ends:
            self.told["times_mark"] = "end"
        return heading

    def value_heading(self, can_hold=True):
        heading = self.word("price" if self.kind.is_price else "quantity")
        unit, place = f"lei/{self.unit}" if self.kind.is_price else self.unit, self.draw.randrange(4)
        if place < 2 and can_hold:
            return f"{heading} [{unit}]" if place else f"{heading}_{unit.replace('/', '_')}".lower()
        if place < 3:
            self.titles.append(self.word("in").format(unit))
        else:
            self.told["price_per" if self.kind.is_price else "unit"] = self.unit
        return heading

    def written(self, moment, pattern):
        if pattern != "serial":
            return moment.strftime(pattern)
        if not isinstance(moment, datetime):
            return Decimal((moment - date(1899, 12, 30)).days)
        minutes = moment.hour * 60 + moment.minute
        return self.written(moment.date(), pattern) + round(Decimal(minutes) / 1440, 6)

    def time_cells(self, day, interval):
        start, end = interval.start.astimezone(self.zone), interval.end.astimezone(self.zone)
        point, dated = end if self.ends else start, self.written(day, self.dates)
        return {
            "stamp": lambda: [self.written(point, self.stamps)],
            "offset": lambda: [point.astimezone(UTC if self.comma else self.zone).isoformat()],
            "stamp range": lambda: [f"{start:%d.%m.%Y %H:%M} - {end:%d.%m.%Y %H:%M}"],
            "time": lambda: [dated, "24:00" if self.ends and end.date() > day else f"{point:%H:%M}"],
            "range": lambda: [dated, f"{start:%H:%M}-{end:%H:%M}"],
            "from to": lambda: [dated, f"{start:%H:%M}", f"{end:%H:%M}"],
            "number": lambda: [dated, str(interval.number - 1 + self.first)],
            "hour minute": lambda: [dated, str(start.hour), str(start.minute)],
        }[self.style]()

    def down(self, days):
        names = {
            "from to": ["date", "from", "to"],
            "number": ["date", "hour" if self.minutes == 60 else "number"],
            "hour minute": ["date", "hour", "minute"],
            "time": ["date", "hour"],
            "range": ["date", "number"],
        }.get(self.style, ["time"])
        header = [self.word(name) for name in names]
        header[len(header) > 1] = self.time_heading(header[len(header) > 1])
        wanted = self.value_heading()
        others = {
            self.word(kind, DISTRACTIONS): kind
            for kind in self.draw.sample(list(DISTRACTIONS), self.draw.randrange(3))
        }
        columns = list((others | {wanted: "wanted"}).items())
        self.draw.shuffle(columns)
        rows = [[*header, *(heading for heading, _ in columns)]]
        for day, intervals in days.items():
            for interval in intervals:
                cells = {
                    "wanted": self.value(interval),
                    "varies": Decimal(self.draw.randrange(300)) / 10,
                    "constant": Decimal(14),
                    "counts": Decimal(len(rows)),
                    "text": "CEF Ucea",
                }
                rows.append([*self.time_cells(day, interval), *(cells[kind] for _, kind in columns)])
        return rows, wanted

    def numbered(self, count):
        prefix = self.draw.choice(["", {15: "Q", 30: "", 60: "H"}[self.minutes]])
        return [f"{prefix}{number}" for number in range(1, count + 1)]

    def intervals_across(self, days):
        self.time_heading("", can_hold=False)
        name = self.value_heading()
        rows = [[self.word("date"), "Serie", *self.numbered(max(map(len, days.values())))]]
        other = self.word("varies", DISTRACTIONS) if self.draw.random() < 0.5 else name
        for day, intervals in days.items():
            rows.append([self.written(day, self.dates), name, *map(self.value, intervals)])
            if other != name:
                rows.append(
                    [self.written(day, self.dates), other, *(Decimal(i.number % 7) for i in intervals)]
                )
        return rows, name

    def days_across(self, days):
        self.value_heading(can_hold=False)
        heading = self.time_heading(self.word("number"))
        rows = [[heading, *(self.written(day, self.dates) for day in days)]]
        for index, number in enumerate(self.numbered(max(map(len, days.values())))):
            rows.append(
                [number, *(self.value(day[index]) if index < len(day) else "" for day in days.values())]
            )
        return rows, "Value"


def random_sheet(draw, kind: SeriesKind):
    return Writer(draw, kind).sheet()
