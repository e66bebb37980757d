"""From a sheet to an offer's steps. Nothing is guessed, and nothing is dropped or rounded in silence."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace

from terminal.errors import UserError
from terminal.market.offer import OfferKey
from terminal.market.problems import Rule
from terminal.market.profile import MarketProfile
from terminal.market.validation import check_resolution
from terminal.sheets.bids import (
    Amounts,
    SheetBid,
    number_reader,
    read_bids,
    without_suffixes,
)
from terminal.sheets.block_sheet import read_blocks
from terminal.sheets.export.stamp import ExportStamp
from terminal.sheets.intervals.clock_names import named_zones
from terminal.sheets.intervals.row_intervals import place_rows
from terminal.sheets.layout.body import check_other_columns, read_body
from terminal.sheets.layout.day_and_side import check_purpose
from terminal.sheets.layout.header import Header, bid_columns, find_header, quantity_choices
from terminal.sheets.layout.headings import ColumnKind, quantity_units
from terminal.sheets.layout.sides import columns_of_side
from terminal.sheets.layout.units import check_currency, column_units
from terminal.sheets.options import Findings, ImportOptions, Layout, Reading, Unit
from terminal.sheets.reading.cells import Worksheet, address, folded, listed
from terminal.sheets.reading.numbers import AmbiguousMark, read_numbers, readings
from terminal.text import excerpt, msg

__all__ = [
    "AmbiguousMark",
    "ImportOptions",
    "Layout",
    "Reading",
    "Unit",
    "import_steps",
    "looks_like_sheet",
    "read_numbers",
]

_NO_OPTIONS = ImportOptions()
_FOOT_ROWS = 20


def looks_like_sheet(table: Worksheet) -> bool:
    """Whether pasted cells have the header of one of the layouts, rather than being bare numbers."""
    return find_header(table) is not None


def import_steps(
    tables: Sequence[Worksheet], key: OfferKey, profile: MarketProfile, options: ImportOptions = _NO_OPTIONS
) -> Reading:
    """Read one of `tables` as steps for the offer `key`. The market's own rules are left to `check_offer`."""
    findings = Findings()
    block_sheets = [
        table for table in tables if (origin := ExportStamp.of(table)) and origin.part == "blocks"
    ]
    headers = [(table, find_header(table)) for table in tables if table not in block_sheets]
    reading = Reading(understood=options, signature=_signature(headers, profile))
    if problem := check_resolution(key.minutes, profile):
        return replace(reading, problems=(problem,))
    try:
        table = _choose_sheet(headers, options.sheet, findings)
        reading = _read_sheet(table, key, profile, reading, findings)
        if block_sheets:
            reading = replace(reading, blocks=read_blocks(block_sheets[0], profile, options, findings))
    except UserError as error:
        findings.refuse(Rule.MALFORMED, error.message)
    if not (findings.problems or reading.steps or reading.blocks):
        findings.refuse(Rule.MALFORMED, msg("The sheet has no bids: every quantity is empty or zero."))
    if findings.problems:
        reading = replace(reading, steps=(), cells=(), lines=(), blocks=None)
    problems = sorted(findings.problems, key=lambda problem: problem.line or 0)
    return replace(
        reading, problems=tuple(problems), warnings=tuple(findings.warnings), notes=tuple(findings.notes)
    )


def _signature(headers: list[tuple[Worksheet, Header | None]], profile: MarketProfile) -> str:
    """The same whatever the options, so that they can be looked up by it."""
    shapes = set()
    for table, header in headers:
        if header:
            # A title, footnote or column that names another unit or clock makes another kind of file.
            around = (*table.rows[: header.row], *table.rows[header.row + header.height :][-_FOOT_ROWS:])
            texts = {cell for row in around for cell in row if isinstance(cell, str) and not readings(cell)}
            title = " | ".join(sorted(map(folded, texts | {table.name})))
            named = quantity_units(title, in_title=True) | named_zones(title, profile, in_title=True)
            for heading in header.having(ColumnKind.UNIT, ColumnKind.ZONE):
                for words in map(folded, {row[heading.column] for row in table.rows[header.row + 1 :]}):
                    named |= quantity_units(words) | named_zones(words, profile)
            shapes.add("|".join([header.shape, *sorted(named)]))
    text = "\n".join(sorted(shapes or {f"{table.width} columns" for table, _ in headers}))
    return hashlib.sha256(f"{profile.code}\n{text}".encode(errors="replace")).hexdigest()[:16]


def _choose_sheet(
    headers: list[tuple[Worksheet, Header | None]], name: str | None, findings: Findings
) -> Worksheet:
    tables = [table for table, _ in headers]
    if not tables:
        raise UserError(msg("There is no sheet of steps. Choose the file that holds the bids."))
    if name is not None:
        named = [t for t in tables if t.name == name] or [t for t in tables if folded(t.name) == folded(name)]
        if not named:
            raise UserError(
                msg(
                    "There is no sheet “{name}”. Choose one of {sheets}.",
                    name=excerpt(name),
                    sheets=_names(tables),
                )
            )
        return named[0]
    headed = [table for table, header in headers if header]
    likely = [table for table in headed if not table.hidden] or headed or tables[:1]
    if len(likely) > 1:
        raise UserError(
            msg("Several sheets could hold the bids: {sheets}. Choose one.", sheets=_names(likely))
        )
    if others := [table for table in tables if table is not likely[0]]:
        note = msg(
            "The sheet {sheet} was read, and not {others}.", sheet=_names(likely), others=_names(others)
        )
        findings.note(note)
    return likely[0]


def _names(tables: list[Worksheet]) -> str:
    return listed([f"“{excerpt(table.name)}”" for table in tables])


def _read_sheet(
    table: Worksheet, key: OfferKey, profile: MarketProfile, reading: Reading, findings: Findings
) -> Reading:
    options = reading.understood
    understood = replace(options, sheet=table.name or None)
    header = find_header(table, options.layout and Layout(options.layout))
    if header is None:
        fault = msg(
            "The sheet has no header that shows its layout. Head the first column Interval, and the next "
            "Quantity, or Price and Quantity, or each with its price; or choose the layout."
        )
        findings.refuse(Rule.MALFORMED, fault, (0, 0))
        return replace(reading, understood=understood)
    header = columns_of_side(table, header, key.side)
    understood = replace(understood, layout=header.layout)
    if single := header.layout in (Layout.FORECAST, Layout.LIST):
        choices = [
            h
            for h in quantity_choices(header)
            if h.role is not ColumnKind.PRICE or not header.having(ColumnKind.QUANTITY)
        ]
        reading = replace(reading, quantity_columns=tuple((h.letter, h.text) for h in choices))
    if not (columns := bid_columns(header, options.quantity_column, findings)):
        return replace(reading, understood=understood)

    body = read_body(table, header, columns, key, findings)
    if origin := ExportStamp.of(table):
        origin.check(profile.code, key, options.other_offer, findings)
    else:
        check_purpose(body, key, findings)
    check_other_columns(body, findings)
    check_currency(body, profile, findings)
    hourly = (options.row_minutes or key.minutes) == 60
    units = column_units(body, options.unit and Unit(options.unit), hourly, findings)
    body = without_suffixes(body, units, profile)
    placement = place_rows(body, key, profile, options, findings)
    amounts = Amounts(number_reader(body, options.decimal, findings), options.rounding, findings)
    bids = read_bids(body, placement.intervals, units, amounts, key, profile, options)
    amounts.note_rounding()

    understood = replace(
        understood,
        decimal=amounts.reader.mark,
        timezone=placement.zone.key if placement.zone else options.timezone,
        times_mark=placement.edge or options.times_mark,
        unit=units[0] if len(set(units)) == 1 else None,
        quantity_column=columns[0].quantity.letter if single else None,
    )
    return _with_bids(replace(reading, understood=understood), bids)


def _with_bids(reading: Reading, bids: list[SheetBid]) -> Reading:
    return replace(
        reading,
        steps=tuple(bid.step for bid in bids),
        cells=tuple(address(*bid.at) for bid in bids),
        lines=tuple(bid.at[0] + 1 for bid in bids),
    )
