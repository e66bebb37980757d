from tests.support.market import EIC

WIND = "register --name Wind --eic 99XWIND--------R"


def test_a_faulty_guarantee_registers_nobody(pzu):
    pzu(f"init --market ro --name Solar --eic {EIC}")
    assert "A guarantee is zero or more" in pzu(f"{WIND} --guarantee -5", code=1).err
    assert pzu(f"{WIND} --guarantee 5 --json") == {"eic": "99XWIND--------R"}
