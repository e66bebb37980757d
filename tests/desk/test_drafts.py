from decimal import Decimal

import pytest

from terminal.desk.company_files import CompanyFiles
from terminal.desk.offers import block_edits
from terminal.desk.offers import grid_edits as edits
from terminal.desk.offers.assessment import assess
from terminal.desk.offers.changes import changes
from terminal.desk.offers.draft import GridForm, draft_of
from terminal.errors import UserError
from terminal.market.terms import Terms
from tests.support.market import DAY, LONG_DAY, MD, RO, SHORT_DAY, TERMS, offer

BIDS = offer(
    (1, "-3060", "1"),
    (1, "100", "2"),
    (3, "100", "4"),
    (3, "250.5", "0.5"),
    blocks=[("B", "Bloc_Baza", "5", "1")],
)
MATRIX, PAIRS = (draft_of(BIDS, TERMS, form) for form in (GridForm.MATRIX, GridForm.PAIRS))


def steps(draft):
    return [(s.interval, str(s.price), str(s.quantity)) for s in assess(draft, TERMS).offer.steps]


def faults(draft):
    return [(finding.cell, finding.problem.rule) for finding in assess(draft, TERMS).findings]


def numbers(*rows):
    return [[None if value is None else Decimal(value) for value in row] for row in rows]


def test_both_views_hold_the_same_offer():
    assert MATRIX.rows[0] == ("-3060.00", "100.00", "250.50", "", "", "20400.00")
    assert (PAIRS.rows[2][:5], PAIRS.width) == (("100.00", "4.0", "250.50", "0.5", ""), 64)
    assert assess(MATRIX, TERMS).offer == assess(PAIRS, TERMS).offer == BIDS


@pytest.mark.parametrize(
    "bids",
    [
        offer(*((n, n + m / Decimal(100), "1") for n in range(1, 25) for m in range(9))),
        offer((1, "9", "1"), (1, "8", "1")),
    ],
)
def test_an_offer_that_columns_cannot_show_opens_as_pairs(bids):
    draft = draft_of(bids, TERMS)
    assert (draft.form, assess(draft, TERMS).offer) == (GridForm.PAIRS, bids)


def test_moldovas_three_decimals_survive_the_grid():
    terms, bids = Terms.standard(MD, DAY, None), offer((1, "1000", "1.234"))
    assert assess(draft_of(bids, terms), terms).offer == bids


@pytest.mark.parametrize(
    ("draft", "cell", "text", "found"),
    [
        (MATRIX, (0, 3), "200", [((0, 3), "not-monotone")]),
        (MATRIX, (0, 1), "99999", [((0, 1), "price-scale")]),
        (MATRIX, (0, 1), "abc", [((0, 1), "malformed")]),
        (MATRIX, (2, 3), "5", [((0, 3), "malformed")]),
        (MATRIX, (2, 1), "1.200", [((2, 1), "malformed")]),
        (MATRIX, (2, 1), "-1", [((2, 1), "bad-quantity")]),
        (MATRIX, (2, 1), "0", []),
        (PAIRS, (2, 2), "100", [((2, 2), "not-monotone")]),
        (PAIRS, (2, 3), "", [((2, 3), "malformed")]),
        (PAIRS, (2, 2), "", [((2, 2), "malformed")]),
        (PAIRS, (2, 3), "0,55", [((2, 3), "decimals")]),
    ],
)
def test_a_fault_shows_once_and_in_its_cell(draft, cell, text, found):
    assert faults(edits.typed(draft, {cell: text}, TERMS)) == found


def test_the_scales_ends_stay_and_there_is_always_a_spare_column():
    draft = edits.typed(MATRIX, {(0, 0): "1", (0, 3): "300", (0, 4): "400", (0, 5): ""}, TERMS)
    assert draft.rows[0] == ("-3060.00", "100.00", "250.50", "300.00", "400.00", "", "20400.00")
    assert edits.without_price_columns(draft, range(7), TERMS).rows[0] == ("-3060.00", "", "20400.00")


def test_fill_down_never_takes_a_price_for_a_quantity():
    assert steps(edits.filled_down(MATRIX, [(0, 1), (1, 1), (2, 1)], TERMS))[2] == (2, "100.00", "2.0")
    assert steps(edits.filled_down(MATRIX, [(4, 1)], TERMS))[-1] == (4, "100.00", "4.0")
    assert edits.filled_down(MATRIX, [(1, 2)], TERMS) == MATRIX


def test_scaling_touches_quantities_and_shifting_touches_prices():
    row = [(2, column) for column in range(4)]
    assert steps(edits.scaled(PAIRS, row, Decimal(90), TERMS))[2:] == [
        (3, "100.00", "3.6"),
        (3, "250.50", "0.5"),
    ]
    assert steps(edits.shifted(PAIRS, row, Decimal(-10), TERMS))[2:] == [
        (3, "90.00", "4.0"),
        (3, "240.50", "0.5"),
    ]
    assert edits.shifted(MATRIX, [(1, 0), (1, 1)], Decimal(5), TERMS).rows[0][:2] == ("-3060.00", "105.00")


@pytest.mark.parametrize(("draft", "cell"), [(MATRIX, (0, 1)), (PAIRS, (2, 0))])
def test_sorting_moves_quantities_with_their_prices(draft, cell):
    result = edits.in_price_order(edits.typed(draft, {cell: "300"}, TERMS), TERMS)
    assert (faults(result), steps(result)[2:]) == ([], [(3, "250.50", "0.5"), (3, "300.00", "4.0")])


def test_pasted_prices_make_room_for_themselves():
    draft = edits.pasted(draft_of(offer(), TERMS), (0, 1), numbers(range(1, 9), [None] * 7 + [5]), TERMS)
    assert (draft.rows[0][-3:], steps(draft)) == (("8.00", "", "20400.00"), [(1, "8.00", "5.0")])
    whole = numbers(*[[text or None for text in row] for row in draft.rows])
    assert edits.pasted(draft_of(offer(), TERMS), (0, 0), whole, TERMS) == draft


@pytest.mark.parametrize(
    ("draft", "corner", "rows", "words"),
    [
        (MATRIX, (24, 1), [[1], [2]], "rows do not fit"),
        (MATRIX, (1, 5), [[1, 2]], "columns do not fit"),
        (MATRIX, (0, 0), [[1, 2]], "scale's ends"),
        (MATRIX, (1, 1), [[1], ["1.25"]], "too many decimals"),
        (draft_of(offer(day=LONG_DAY, minutes=15), TERMS), (1, 1), [[1]] * 96, "96 intervals"),
        (draft_of(offer(day=SHORT_DAY, minutes=15), TERMS), (1, 1), [[1]] * 96, "rows do not fit"),
        (draft_of(offer(minutes=15), TERMS), (1, 1), [[1]] * 92, "92 intervals"),
    ],
)
def test_a_paste_that_could_shift_or_lose_a_bid_is_refused_whole(draft, corner, rows, words):
    with pytest.raises(UserError, match=words):
        edits.pasted(draft, corner, numbers(*rows), TERMS)


def test_a_child_whose_parent_is_removed_shows_a_fault():
    bids = offer(blocks=[("A", "Bloc_Baza", "5", "1"), ("B", "Bloc_Baza", "5", "1", "A")])
    assert faults(block_edits.without_blocks(draft_of(bids, TERMS), {0})) == [((0, 2), "block-link")]


def test_a_half_typed_draft_is_stored_as_it_is(tmp_path):
    files, draft = (
        CompanyFiles(tmp_path),
        block_edits.with_new_block(edits.typed(MATRIX, {(5, 1): "1,2,"}, TERMS), "Bloc_Varf"),
    )
    files.draft(BIDS.key).save(draft)
    assert (files.draft_keys(), files.draft(BIDS.key).load()) == ([BIDS.key], draft)


def test_a_newer_draft_is_left_untouched_and_a_damaged_one_is_set_aside(tmp_path):
    file = CompanyFiles(tmp_path).draft(BIDS.key)
    file.save(MATRIX)
    file.path.write_text(newer := '{"format": 2, "content": []}')
    for act in (file.load, file.delete, lambda: file.save(MATRIX)):
        with pytest.raises(UserError, match="newer release"):
            act()
    assert file.path.read_text() == newer
    file.path.write_text('{"format": 1, "cont')
    with pytest.raises(UserError, match="set aside"):
        file.load()
    assert (file.load(), file.path.with_suffix(".damaged").exists()) == (None, True)


def test_changes_lead_with_the_blocks_and_join_intervals_that_change_alike():
    old = offer(*((n, "5", "1") for n in (1, 2, 3, 4, 6)), blocks=[("B", "Bloc_Varf", "7", "1")])
    new = offer(*((n, "5", "2") for n in (1, 2, 3, 6, 7)), (4, "5", "1"))
    assert [(c.where, c.before, c.after) for c in changes(old, new, RO)] == [
        ("Block B", "Bloc_Varf: 1.0 MW at 7.00", ""),
        ("00:00–03:00  (1–3)", "1.0 MW at 5.00", "2.0 MW at 5.00"),
        ("05:00–06:00  (6)", "1.0 MW at 5.00", "2.0 MW at 5.00"),
        ("06:00–07:00  (7)", "", "2.0 MW at 5.00"),
    ]
