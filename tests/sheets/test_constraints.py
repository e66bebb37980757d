from decimal import Decimal

import pytest

from terminal.errors import UserError
from terminal.market.flow_based import FlowDomain, NetworkConstraint
from terminal.sheets.constraints import read_constraints
from terminal.sheets.reading.numbers import AmbiguousMark
from tests.support.market import DAY, RO

HEADER = "Name,First,Last,RAM,RO,HU\n"


@pytest.mark.parametrize(
    "text",
    [
        HEADER + "Arad,1,96,235.5,0.00184,-0.125\nCluj,5,8,0,,1\n",
        "Ziua de mâine\nNume;Primul interval;Ultimul interval;Marjă (MW);PTDF RO;ptdf_HU\n"
        "Arad;1;96;235,5;1,84E-03;-0,125\n\nCluj;5;8;0;0;1\n",
    ],
)
def test_a_sheet_gives_the_region_and_its_constraints(text):
    arad = NetworkConstraint(
        "Arad", 1, 96, Decimal("235.5"), {"RO": Decimal("0.00184"), "HU": Decimal("-0.125")}
    )
    cluj = NetworkConstraint("Cluj", 5, 8, Decimal(0), {"RO": 0, "HU": 1})
    assert read_constraints(text.encode(), RO, DAY) == FlowDomain(("RO", "HU"), (arad, cluj))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (HEADER + "a,1,96,much,0.1,0", "D2.*not a number"),
        (HEADER + "a,1,96,,0.1,0", "D2.*empty"),
        (HEADER + "a,1.5,96,5,0.1,0", "B2.*not the number of an interval"),
        (HEADER + "a,1,96,5,0.1,0\nb,1,96,5,12,0", "Row 3: Its factor for RO"),
        (HEADER + "a,1,96,5,0.1,0\na,9,9,5,0.1,0", "Row 3: It is given twice for interval 9"),
        (HEADER + "a,1,24,5,0.1,0", "No constraint covers interval 25"),
        ("Name,First,Last,RAM,RO,DE\na,1,96,5,0.1,0.2", "F1.*“DE” is unknown"),
        ("Name,First,Last,RAM,RO,HU,Day\na,1,96,5,0.1,0.2,2026-01-01", "G1.*“Day” is unknown"),
        ("Name,First,Last,RAM\na,1,96,5", "needs RO"),
        ("Interval,MW\n1,5", "one sheet with the columns"),
    ],
)
def test_a_fault_is_named_with_its_place(text, words):
    with pytest.raises(UserError, match=words):
        read_constraints(text.encode(), RO, DAY)


def test_a_margin_that_could_be_a_thousand_times_larger_is_asked_about():
    content = (HEADER + "a,1,96,1.200,1,0").encode()
    with pytest.raises(AmbiguousMark):
        read_constraints(content, RO, DAY)
    assert read_constraints(content, RO, DAY, ",").constraints[0].ram == 1200
