from terminal.desk.company_files import file_stem
from terminal.desk.live.old_exports import unrecorded_exports
from terminal.market.calendar import ONE_DAY
from tests.live.test_record import solar


def test_an_export_of_the_first_release_is_missed_until_it_is_recorded(live):
    key = solar("8.4").key
    with live.desk.files.changing_habits() as habits:
        habits.export_versions = {file_stem(key): 2, "not an offer": 1}
    assert unrecorded_exports(live.desk, key.day) == {key: 2}
    assert unrecorded_exports(live.desk, key.day + ONE_DAY) == {}
    assert live.export(solar("8.4")).version == 3
    assert unrecorded_exports(live.desk, key.day) == {}
