"""Where each company's own files are. They follow it from a practice code to its real one."""

from pathlib import Path

from terminal.stored import StoredFile


class CompanyFolders:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._real_codes = StoredFile(folder / "codes.json", dict[str, str])  # by the practice code

    def folder(self, market: str, eic: str) -> Path:
        return self._folder / f"{market}-{self.real_code(eic)}"

    def real_code(self, eic: str) -> str:
        return (self._real_codes.load() or {}).get(eic, eic)

    def practice_code(self, eic: str) -> str:
        """The code under which the company is known on her practice exchange."""
        return next((old for old, real in (self._real_codes.load() or {}).items() if real == eic), eic)

    def link(self, market: str, practice_code: str, real_code: str) -> None:
        """Moves the files to the real code's folder. A file whose name is taken there stays where it was."""
        old, new = self.folder(market, practice_code), self.folder(market, real_code)
        for path in sorted(path for path in old.rglob("*") if path.is_file()):
            if not (target := new / path.relative_to(old)).exists():
                target.parent.mkdir(parents=True, exist_ok=True)
                path.rename(target)
        known = self._real_codes.load() or {}
        codes = {code: real_code if real == practice_code else real for code, real in known.items()}
        self._real_codes.save(
            codes if practice_code in known.values() else codes | {practice_code: real_code}
        )
