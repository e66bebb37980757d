"""The editor's one line for faults, warnings and remarks. It stands in the status line, and never moves."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QPoint, Signal
from PySide6.QtWidgets import QListWidgetItem, QWidget

from terminal.desk.offers.assessment import Finding
from terminal.market.problems import Rule
from terminal.models.tints import Tint
from terminal.text import tr, trn
from terminal.views.widgets.basics import PLAIN_SIGN, SIGNS, STRETCH, label, link, restyle, row, spaced
from terminal.views.widgets.icons import icon
from terminal.views.widgets.marks import OneLine, Sign
from terminal.views.widgets.popover import Popover

_MOST_LISTED = 200
_LIST_SIZE = 760, 280


@dataclass(frozen=True, slots=True)
class EditorRemark:
    text: str
    tint: Tint
    finding: Finding | None = None


class FaultLine(QWidget):
    jump_wanted = Signal(object)  # a Finding

    def __init__(self, fit: Callable[[], object] = lambda: None) -> None:
        super().__init__()
        self.remarks: Sequence[EditorRemark] = ()
        self._count_sign, self._count = Sign(), label()
        self._sign, self._text, self.selection = Sign(), OneLine(), label(look="quiet")
        self._fit, self._all = link(tr("Fit to the guarantee"), fit), link(tr("Show all"), self.show_list)
        line = spaced(
            row(
                self._count_sign,
                self._count,
                self._sign,
                self._text,
                self._fit,
                self._all,
                STRETCH,
                self.selection,
            ),
            7,
        )
        line.insertSpacing(2, 8)
        line.insertSpacing(line.count() - 1, 16)
        self.setLayout(line)
        self._shown: object = None

    def show_remarks(self, remarks: Sequence[EditorRemark], first: Finding | None) -> None:
        """The line has room for the `first` fault, or else for all that is no fault."""
        if (remarks, first) == self._shown:
            return
        self.remarks, self._shown = remarks, (remarks, first)
        faults = [remark for remark in remarks if remark.tint is Tint.FAULT]
        told = [next((r for r in faults if first and r.finding == first), faults[0])] if faults else remarks
        self._count_sign.show_tint(Tint.FAULT if faults else Tint.GOOD)
        counts = [trn("{count} fault", "{count} faults", len(faults)) if faults else tr("No faults")]
        if warnings := sum(remark.tint is Tint.NOTE for remark in remarks):
            counts.append(trn("{count} warning", "{count} warnings", warnings))
        self._count.setText(", ".join(counts))
        self._sign.setVisible(bool(told) and not faults)
        self._sign.show_tint(Tint.NOTE if any(remark.tint is Tint.NOTE for remark in told) else Tint.NEUTRAL)
        self._text.say(" ".join(remark.text for remark in told))
        restyle(self._text, "ink", "fault" if faults else "")
        self._all.setVisible(bool(remarks))
        self._fit.setVisible(any(r.finding and r.finding.problem.rule is Rule.GUARANTEE for r in faults))

    def show_list(self) -> None:
        listed, (width, height) = _RemarkList(self, self.remarks[:_MOST_LISTED]), _LIST_SIZE
        listed.drop(self.mapToGlobal(QPoint(0, -height - 8)), width, height)
        listed.list.setFocus()


class _RemarkList(Popover):
    def __init__(self, line: FaultLine, remarks: Sequence[EditorRemark]) -> None:
        title = tr("Faults and warnings")
        super().__init__(line, title, label(title, "bold"))
        self._line, self._remarks = line, remarks
        for remark in remarks:
            QListWidgetItem(icon(*SIGNS.get(remark.tint, PLAIN_SIGN)), remark.text, self.list)
        self.list.setCurrentRow(0)

    def choose(self, index: int) -> None:
        if finding := self._remarks[index].finding:
            self._line.jump_wanted.emit(finding)
