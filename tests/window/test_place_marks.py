from PySide6.QtGui import QFontMetrics

from terminal.views.widgets.fonts import font_at
from terminal.views.widgets.place_marks import PlaceMarks


def test_names_are_whole_where_they_fit_and_never_run_together(qapp):
    font, assets = QFontMetrics(font_at(11)), ["North", "Not from an asset"]
    assert [name for _, name in PlaceMarks(assets).fitted(450, font)] == assets
    days = PlaceMarks([f"Wed {day} Aug" for day in range(1, 32)]).fitted(380, font)
    edges = [x * 380 / 31 + way * font.horizontalAdvance(name) / 2 for x, name in days for way in (-1, 1)]
    assert len(days) > 2
    assert [0, *edges, 380] == sorted([0, *edges, 380])
