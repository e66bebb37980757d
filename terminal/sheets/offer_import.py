"""From a sheet to an offer's bids. Nothing is guessed, and nothing is dropped or rounded without a note."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from terminal.errors import UserError
from terminal.market.offer import Block, OfferKey, Step
from terminal.market.problems import Problem, Rule
from terminal.market.profile import MarketProfile
from terminal.market.validation import check_resolution
from terminal.sheets.bids import read_bids
from terminal.sheets.block_sheet import read_blocks
from terminal.sheets.export.stamp import ExportStamp
from terminal.sheets.figures import Rounding
from terminal.sheets.findings import Findings
from terminal.sheets.mapping import Part
from terminal.sheets.options import ImportOptions
from terminal.sheets.placed_sheet import place_sheet
from terminal.sheets.reading.cells import Position, Worksheet
from terminal.sheets.request import SeriesKind, SeriesRequest
from terminal.text import Message, msg

_NO_OPTIONS = ImportOptions()


@dataclass(frozen=True, slots=True)
class OfferReading:
    """With any question or fault there are no steps and no blocks."""

    findings: Findings
    steps: tuple[Step, ...] = ()
    cells: tuple[Position, ...] = ()  # for each step, its quantity's
    blocks: tuple[Block, ...] | None = None  # None: the workbook has no sheet of blocks
    preview: tuple[Step, ...] = ()  # only to look at: the steps while just the price or the rounding is open


def import_steps(
    tables: Sequence[Worksheet],
    key: OfferKey,
    profile: MarketProfile,
    options: ImportOptions = _NO_OPTIONS,
    next_day: Sequence[Worksheet] = (),
) -> OfferReading:
    """Reads one of `tables` as the offer `key`. The market's own rules are left to `check_offer`.

    `next_day` is the file that follows, for a last hour that this one lacks.
    """
    findings = Findings(options)
    if problem := check_resolution(key.minutes, profile):
        findings.faults.append(problem)
        return OfferReading(findings)
    reading = _read(tables, key, profile, findings)
    if next_day and not findings.problems:
        reading = _with_last_hour(reading, next_day, key, profile)
    if not (findings.problems or reading.steps or reading.blocks):
        findings.refuse(Rule.MALFORMED, msg("The sheet has no bids: every quantity is empty or zero."))
    findings.notes += findings.unused_answers()
    if findings.faults or any(q.part not in (Part.PRICE, Part.ROUNDING) for q in findings.questions):
        return OfferReading(findings)
    return replace(OfferReading(findings) if findings.questions else reading, preview=reading.steps)


def _read(
    tables: Sequence[Worksheet], key: OfferKey, profile: MarketProfile, findings: Findings
) -> OfferReading:
    request = SeriesRequest(SeriesKind.BIDS, profile, key.day, key.minutes, key.side)
    of_blocks = [table for table in tables if (stamp := ExportStamp.of(table)) and stamp.part == "blocks"]
    rounding, bids = Rounding(findings), []
    try:
        if sheet := place_sheet([table for table in tables if table not in of_blocks], request, findings):
            bids = read_bids(sheet, key, request, rounding, findings)
    except UserError as error:
        findings.refuse(Rule.MALFORMED, error.message)
    if not findings.is_open(Part.RUNNING_TOTALS, Part.PRICE_PER, Part.POSITIVE):  # these change the figures
        rounding.conclude()
    return OfferReading(
        findings,
        tuple(bid.step for bid in bids),
        tuple(findings.table.source(bid.at) for bid in bids),
        read_blocks(of_blocks[0], profile, findings) if of_blocks else None,
    )


def _with_last_hour(
    reading: OfferReading, tables: Sequence[Worksheet], key: OfferKey, profile: MarketProfile
) -> OfferReading:
    findings = reading.findings
    if not findings.mapping.lacks_last_hour:
        findings.note(msg("The sheet lacks no last hour, so the next day's file was not used."))
        return reading
    more = _read(tables, key, profile, Findings(replace(findings.options, next_day=True)))

    def of_next_day(text: Message) -> Message:
        return msg("The next day's file. {text}", text=text)

    def moved(problem: Problem) -> Problem:
        return Problem(problem.rule, of_next_day(problem.message))

    findings.questions += [replace(q, problem=moved(q.problem)) for q in more.findings.questions]
    findings.faults += map(moved, more.findings.faults)
    if not more.findings.problems:
        findings.warnings = [w for w in findings.warnings if w.rule is not Rule.MISSING_INTERVALS or w.line]
        findings.warnings += map(moved, more.findings.warnings)
        findings.notes += [of_next_day(note) for note in more.findings.notes if note not in findings.notes]
        findings.mapping.lacks_last_hour = False
    return replace(reading, steps=reading.steps + more.steps, cells=reading.cells + more.cells)
