"""A MES behind the stations' `after` hook, which can go down or hang. It keeps what it gets in a file for each job folder."""
import json
from pathlib import Path

from common import Unit

HOOK = """#!/bin/sh
mes=$(dirname "$0")
[ -e "$mes/down" ] && touch "$mes/met-down" && exit 1
[ -e "$mes/hung" ] && touch "$mes/met-hung" && exec sleep 10
read -r record && printf '%s\\n' "$record" >> "$mes/$(basename "$(pwd -P)").jsonl"
"""


class Mes:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        folder.mkdir()
        (folder / "report").write_text(HOOK)
        # The line of a job's `[hooks]`.
        self.hook = f'after = ["sh", "{folder}/report"]'

    def fail(self, how: str) -> None:
        """`how` is "down" or "hung"."""
        (self.folder / f"met-{how}").unlink(missing_ok=True)
        (self.folder / how).touch()

    def has_failed_a_call(self, how: str) -> bool:
        return (self.folder / f"met-{how}").exists()

    def recover(self, how: str) -> None:
        (self.folder / how).unlink()

    def records_from(self, name: str) -> list[Unit]:
        """In the order of their first arrival."""
        file = self.folder / f"{name}.jsonl"
        lines = file.read_text().splitlines() if file.exists() else []
        return [json.loads(line) for line in dict.fromkeys(lines)]
