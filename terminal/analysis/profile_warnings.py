"""Warnings about the MW over the day: too many, on the wrong side, an hour out, or with gaps."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from itertools import groupby
from statistics import median_high, median_low

from terminal.analysis.bids import ZERO, Bid, bids_of, period_label
from terminal.analysis.habits import Habits
from terminal.analysis.shapes import HOUR, SLOTS, Shape, clock_slots, megawatts
from terminal.market.amounts import plain, rounded
from terminal.market.offer import Side
from terminal.market.problems import Place, Problem, Rule
from terminal.text import msg

TOO_MANY = 6  # times her usual: ten times a somewhat weak day, yet more than sun after clouds
ENOUGH_BIDS = 4  # intervals, for an offer to be its own standard
ALIKE = 0.15  # the share of the energy by which two shapes may differ and still look alike
IDENTICAL = 0.005  # or be as good as the same
MUCH_NEARER = 0.6  # of its distance from her usual shape, for a shifted one to explain it better
SAME_SIZE = 4  # the factor by which their energy may differ
SUBSTANTIAL = 0.3  # of a day's peak; dawn and dusk stay below it
LONG_DAY = 6 * HOUR  # a shorter profile, a battery's say, moves about from day to day


def over_capacity(habits: Habits) -> Problem | None:
    """With her other offers on that side. She may buy more than she can make, but hardly many times more."""
    capacity, offer, places = habits.context.capacity, habits.offer, habits.terms.profile.quantity_decimals
    if not capacity or (offer.side is Side.BUY and habits.usual):
        return None
    every = [*habits.bids, *(bid for other in habits.companions for bid in bids_of(other, habits.terms))]
    totals: dict[int, Decimal] = defaultdict(Decimal)
    for bid in every:
        for interval in range(bid.start, bid.stop):
            totals[interval] += bid.quantity
    interval = max((i for bid in habits.bids for i in range(bid.start, bid.stop)), key=totals.__getitem__)
    if totals[interval] <= capacity * (1 if offer.side is Side.SELL else TOO_MANY):
        return None
    largest = max(
        (bid for bid in habits.bids if bid.start <= interval < bid.stop), key=lambda bid: bid.quantity
    )
    text = msg(
        "{period}: you offer {quantity} MW, and have {capacity} MW installed. Check the unit and decimals.",
        period=period_label(offer, habits.terms, interval, interval + 1),
        quantity=plain(totals[interval], places),
        capacity=plain(capacity, places),
    )
    return Problem(Rule.UNUSUAL_QUANTITY, text, Place(largest.part, largest.position, "quantity"))


def unusual_quantity(habits: Habits) -> Problem | None:
    if not habits.usual:
        return _lone_peak(habits)
    peaks = sorted(shape.peak for shape in habits.usual)
    usual_peak, high_peak = median_high(peaks), peaks[-1 - len(peaks) // 8]  # a freak day sets no standard
    totals = megawatts(habits.offer.day, [habits.offer], habits.terms)
    # The second bound lets a clear day follow a run of cloudy ones.
    is_too_many = max(totals) >= max(TOO_MANY * usual_peak, TOO_MANY / 2 * high_peak)
    found = (totals.index(max(totals)), usual_peak) if is_too_many else _spike(habits, totals, high_peak)
    return _quantity_warning(habits, totals, *found) if found else None


def _lone_peak(habits: Habits) -> Problem | None:
    """With no other day to go by, a slipped cell still towers over the rest of its own offer."""
    totals = megawatts(habits.offer.day, [habits.offer], habits.terms)
    width = habits.offer.minutes // habits.terms.profile.base_minutes
    peak, *others = sorted(totals[::width], reverse=True)
    if sum(map(bool, others)) < ENOUGH_BIDS or peak < TOO_MANY * others[0]:
        return None
    return _quantity_warning(habits, totals, totals.index(peak), others[0])


def _quantity_warning(habits: Habits, totals: list[float], interval: int, usual: float) -> Problem:
    bids = [bid for bid in habits.bids if bid.start <= interval < bid.stop]
    largest, places = max(bids, key=lambda bid: bid.quantity), habits.terms.profile.quantity_decimals
    text = msg(
        "{period}: {quantity} MW is {times} times your usual {usual} MW. Check its decimal mark and unit.",
        period=period_label(habits.offer, habits.terms, largest.start, largest.stop),
        quantity=plain(sum((bid.quantity for bid in bids), ZERO), places),
        times=round(totals[interval] / usual),
        usual=plain(rounded(Decimal(usual), places), places),
    )
    return Problem(Rule.UNUSUAL_QUANTITY, text, Place(largest.part, largest.position, "quantity"))


def _spike(habits: Habits, totals: list[float], high_peak: float) -> tuple[int, float] | None:
    """One slipped cell in the low hours: above her usual peak, and far above its neighbours and its time."""
    width = habits.offer.minutes // habits.terms.profile.base_minutes
    slots = clock_slots(habits.offer.day, habits.terms)
    for interval in range(0, len(totals), width):
        beside = max(totals[i] for i in (interval - width, interval + width) if 0 <= i < len(totals))
        usual = max(shape.slots[slot] for shape in habits.usual for slot in slots[interval])
        if beside and usual and totals[interval] >= max(TOO_MANY * usual, 3 * beside, 1.2 * high_peak):
            return interval, usual
    return None


def other_side(habits: Habits) -> Problem | None:
    shape = habits.shape

    def nearest(shapes: list[Shape]) -> float:
        alike = (other for other in shapes if 1 / SAME_SIZE <= shape.total / other.total <= SAME_SIZE)
        return min((shape.distance(other) for other in alike), default=1)

    # Clouds change a solar day a good deal, so a trader who has only ever used one side needs less likeness.
    there, here = nearest(habits.other_side), nearest(habits.usual)
    if there > (ALIKE if habits.usual else 2 * ALIKE) or here < there + ALIKE:
        return None
    if habits.offer.side is Side.BUY:
        text = msg("This is a buy offer, but it looks like what you usually sell. Check its side.")
    else:
        text = msg("This is a sell offer, but it looks like what you usually buy. Check its side.")
    return Problem(Rule.OTHER_SIDE, text)


def shifted_hour(habits: Habits) -> Problem | None:
    later = _shift(habits)
    if not later:
        return None
    if later > 0:
        what = msg("This looks like your usual profile, but an hour later.")
    else:
        what = msg("This looks like your usual profile, but an hour earlier.")
    clock = habits.terms.profile.clock_name
    text = msg("{what} Check that its times are on the market's clock ({clock}).", what=what, clock=clock)
    return Problem(Rule.SHIFTED_HOUR, text, _place(min(habits.bids, key=lambda bid: bid.start)))


def _shift(habits: Habits) -> int:
    """The slots by which the offer is later than her usual day: an hour either way, or none."""
    shape = habits.shape
    usual = [other for other in habits.usual if other.clock_offset == shape.clock_offset] or habits.usual
    if not usual or (shape.covered < LONG_DAY and len(usual) < 3):
        return 0
    # Across a clock change a solar park follows the sun, and a supplier the clock. Both are right.
    with_the_sun = shape.clock_offset - usual[0].clock_offset
    slips = [later for later in (HOUR, -HOUR) if later != with_the_sun]
    if all(other.edges[0] > 0 and other.edges[1] < SLOTS for other in (shape, *usual)):
        return next((later for later in slips if _edges_moved(shape, usual, later)), 0)
    as_it_is = min(_distance(shape, usual, 0), _distance(shape, usual, with_the_sun))
    if as_it_is < IDENTICAL:
        return 0
    return next((s for s in slips if _distance(shape, usual, s) <= min(MUCH_NEARER * as_it_is, ALIKE)), 0)


def _edges_moved(shape: Shape, usual: list[Shape], later: int) -> bool:
    """Clouds and seasons move dawn and dusk in opposite ways; only a slip moves both the same way."""
    way, (start, stop) = later // HOUR, shape.edges
    middles = [sum(other.edges) for other in usual]  # twice the middle, to stay in whole slots
    is_steady = max(middles) - min(middles) < 2 * HOUR
    is_new = all(way * (start + stop - middle) >= HOUR for middle in middles)
    if not (is_steady and is_new):
        return False
    near = usual[:5]
    start_moved = way * (start - median_low(other.edges[0] for other in near))
    stop_moved = way * (stop - median_low(other.edges[1] for other in near))
    by_an_hour = (
        min(start_moved, stop_moved) >= HOUR / 2 and abs(start_moved + stop_moved - 2 * HOUR) <= HOUR / 2
    )
    return by_an_hour and _distance(shape, usual, later) <= 2 * ALIKE


def _distance(shape: Shape, usual: list[Shape], later: int) -> float:
    return min(shape.distance(other, later) for other in usual)


def missing_intervals(habits: Habits) -> Problem | None:
    offer, terms = habits.offer, habits.terms
    if not offer.steps:  # blocks have named periods, in which nothing can be forgotten
        return None
    missing = _forgotten_intervals(habits, ())
    if blocks := [b for o in (offer, *habits.companions) for b in bids_of(o, terms) if b.part == "blocks"]:
        missing = sorted({*missing, *_forgotten_intervals(habits.without_blocks(), blocks)})
    if not missing:
        return None
    runs = [[i for _, i in run] for _, run in groupby(enumerate(missing), lambda pair: pair[1] - pair[0])]
    periods = [period_label(offer, terms, run[0], run[-1] + 1) for run in runs]
    text = msg(
        "There is no bid for {periods}, which looks like a gap. Check that nothing was left out.",
        periods=", ".join([*periods[:4], "…"] if len(periods) > 4 else periods),
    )
    beside = min(habits.bids, key=lambda bid: abs(bid.stop - missing[0]))
    return Problem(Rule.MISSING_INTERVALS, text, _place(beside))


def _forgotten_intervals(habits: Habits, blocks: Sequence[Bid]) -> list[int]:
    """One of the `blocks` that starts or stops at a gap takes the steps' place. One that runs on does not."""
    offer, terms = habits.offer, habits.terms
    totals = megawatts(offer.day, [offer, *habits.companions], terms)
    edges = {edge for block in blocks for edge in (block.start, block.stop)} - {0, len(totals)}
    if terms.last_hour_barred:
        del totals[-60 // terms.profile.base_minutes :]
    runs = groupby(range(len(totals)), lambda interval: totals[interval] > 0)
    gaps = [list(run) for is_bid, run in runs if not is_bid]
    unexplained = (gap for gap in gaps if not any(gap[0] <= edge <= gap[-1] + 1 for edge in edges))
    return [interval for gap in unexplained for interval in _forgotten(habits, totals, gap)]


def _forgotten(habits: Habits, totals: list[float], gap: list[int]) -> list[int]:
    """The intervals of one gap that she probably meant to bid."""
    beside = [totals[i] for i in (gap[0] - 1, gap[-1] + 1) if 0 <= i < len(totals)]
    cliffs = sum(total >= SUBSTANTIAL * max(totals) for total in beside)
    if not cliffs:  # the wind dropped, or the sun set
        return []
    slots = clock_slots(habits.offer.day, habits.terms)
    if habits.usual:
        return [
            i for i in gap if all(_always_bid(slots[i][0], other, habits.shape) for other in habits.usual)
        ]
    covered = sum(total > 0 for total in totals) * len(slots[0])
    is_brief = len(gap) * len(slots[0]) <= HOUR
    is_a_hole = cliffs == 2 and covered >= LONG_DAY
    is_a_ragged_end = len(beside) == 1 and covered >= SLOTS - 2 * HOUR
    return gap if is_brief and (is_a_hole or is_a_ragged_end) else []


def _always_bid(slot: int, usual: Shape, today: Shape) -> bool:
    if usual.covered == SLOTS:
        return True
    with_the_sun = (slot - (today.clock_offset - usual.clock_offset)) % SLOTS
    return (
        usual.covered >= LONG_DAY
        and min(usual.slots[slot], usual.slots[with_the_sun]) >= SUBSTANTIAL * usual.peak
    )


def _place(bid: Bid) -> Place:
    return Place(bid.part, bid.position, "interval" if bid.part == "steps" else "name")
