from decimal import Decimal

import pytest

from terminal.errors import UserError
from terminal.market.roster import Student
from terminal.sheets.export.lists import to_xlsx
from terminal.sheets.roster import read_roster


def read(text):
    return read_roster(text.encode(), "RON")


def test_a_bare_list_of_names_gives_each_a_company_of_her_own():
    assert read("Name\nAna Maria Pop\n\n Ion  Rusu \n").students == (
        Student("Ana Maria Pop", "Ana Maria Pop"),
        Student("Ion Rusu", "Ion Rusu"),
    )


def test_a_romanian_register_has_a_title_teams_and_columns_to_spare():
    roster = read(
        "Grupa 341;;;;;\nNr.;Nume;Prenume;Echipă;Garanție (lei);E-mail\n"
        "1;Țurcanu;Ana;Vânt;1.500.000,50;a@example.org\n2;Rusu;Ion;vânt;;\n"
    )
    assert roster.students == (
        Student("Ana Țurcanu", "Vânt", Decimal("1500000.50")),
        Student("Ion Rusu", "vânt"),
    )
    assert roster.unused_columns == ("Nr.", "E-mail")


def test_a_workbook_is_read_too():
    content = to_xlsx("Class", ["Student", "Company", "Guarantee"], [["Ana", Decimal(1), Decimal(0)]])
    assert read_roster(content, "MDL").students == (Student("Ana", "1", Decimal(0)),)


def test_only_romanian_letters_are_taken_from_a_windows_code_page():
    assert read_roster("Nume\nŞtefan Pârvu".encode("cp1250"), "RON").students[0].name == "Ştefan Pârvu"
    for content in (("Name\n" + "Юлия").encode("cp1251"), "Name\nȘtefan".encode("cp1250", "replace")):
        with pytest.raises(UserError, match="lost letters"):
            read_roster(content, "MDL")


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("Ana Pop\nIon Rusu", "column headed Name"),
        ("Name\n", "1 to 200"),
        ("Name\n" + "".join(f"S{n}\n" for n in range(201)), "1 to 200"),
        ("Name\nPop, Ana", "B2.*no heading"),
        ("Name,Student\nAna,1", "B1.*same as an earlier"),
        ("Name\nAna\nTotal", "A3.*not a name"),
        ("Name,Company\n,Wind", "A2.*empty"),
        ("Name\nAna Pop\nANA POP", "A3.*listed twice"),
        ("Name\n" + "a" * 101, "A2.*at most 100"),
        ("Name;Guarantee\nAna;500.000", "B2.*not a plain amount"),
        ("Name,Guarantee\nAna,-5", "B2.*zero or more"),
        ("Name,Guarantee (EUR)\nAna,5", "B1.*in RON"),
        ("Name,Team,Guarantee\nAna,A,5\nIon,a,6", "C3.*another guarantee"),
    ],
    ids=lambda value: value[:25],
)
def test_a_fault_names_its_cell(text, said):
    with pytest.raises(UserError, match=said):
        read(text)
