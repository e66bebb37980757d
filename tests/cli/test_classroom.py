from pathlib import Path

from terminal.desk.home import Home

ENROL = "class roster.csv --out class --address https://lectern:8443 --market md"


def test_one_command_makes_the_exchange_and_enrols_the_class(pzu):
    Path("roster.csv").write_text("Student no.,Company\n1,Wind\n")
    assert "headed Name" in pzu(ENROL, code=1).err
    assert not Home().has_exchange()
    Path("roster.csv").write_text("Name,E-mail\nAna Pop,\nIon Rusu,\n")
    said = pzu(ENROL)
    assert ("not used: E-mail" in said.err, "--port 8443" in said.out) == (True, True)
    again = pzu(f"{ENROL} --json")
    assert ([student["file"] for student in again["students"]], again["pins"]) == ([None, None], None)
    assert "another market" in pzu(ENROL.replace("md", "ro"), code=1).err
    companies = pzu("console --json")["companies"]
    assert [(c["name"], c["exposure"]) for c in companies[1:]] == [("Ana Pop", "0.00"), ("Ion Rusu", "0.00")]
    assert "No offer" in pzu("console").out


def test_the_clock_runs_and_pauses(pzu):
    pzu("init --market ro --name Solar --eic 30XROSOLAR-----B")
    assert "runs at 600 times" in pzu("clock --speed 600").out
    assert [pzu(f"clock {option} --json")["speed"] for option in ("", "--pause")] == [600, 0]
    pzu("clock --speed 601", code=2)
