"""The design that is being edited: its drafts in order, and the file that it is saved in."""

import difflib
import itertools
import os
from dataclasses import replace
from pathlib import Path
from typing import Any

from geometries import limits
from geometries.design.doubts import PLACEHOLDER
from geometries.design.materials import BUILT_IN_MATERIALS
from geometries.reading.text import read_bytes
from studies.designer.editing import saving
from studies.designer.editing.draft import Draft, design_text, shipped_draft
from studies.designer.editing.toml_edits import Place, dotted, value_at, with_value

UNDO_STEPS = 500
_WHOLE_TEXT: Place = ()


class Editor:
    """Keystrokes in one field, or one drag of a slider, make one step of undo, until `finish_step` is called."""

    def __init__(self, source: str) -> None:
        """`source` is a design file, whose folder is then `home`, or a shipped design, saved in the working folder."""
        self._earlier: list[Draft] = []
        self._later: list[Draft] = []
        self.step_at: Place | None = None
        self._files: dict[str, Path] = {}
        self._kept_texts: dict[str, str] = {}
        self._seen_on_disk: dict[Path, bytes] = {}
        self._revisions = itertools.count(1)
        if os.path.isfile(source):  # noqa: PTH113 (Path.is_file raises on a long name)
            path = Path(source).resolve()
            self.home = path.parent
            self.draft = self._read(path)
        else:
            self.home = Path.cwd().resolve()
            self.draft = shipped_draft(source, self.home)
            self._kept_texts[self.draft.opening] = self.draft.text
        self._checked_draft = self.draft
        self._stamps = self.draft.file_stamps()

    @property
    def file(self) -> Path | None:
        """Where Save writes. A shipped or dropped design has no file until it is given one."""
        return self._files.get(self.draft.opening)

    @property
    def is_edited(self) -> bool:
        return self.draft.text != self._kept_texts.get(self.draft.opening) or bool(self._dropped_for_file())

    @property
    def can_undo(self) -> bool:
        return bool(self._earlier)

    @property
    def can_redo(self) -> bool:
        return bool(self._later)

    def set_value(self, place: Place, value: Any) -> None:
        """None removes the key. A placeholder that is replaced loses its line under [provenance]."""
        # Each keystroke starts from the text before the first, so a field that is emptied and filled again keeps its
        # place in the file, and its comment.
        before = self._earlier[-1] if self.step_at == place else self.draft
        text, data = before.text, before.data()
        if place[0] == "materials" and place[1] in BUILT_IN_MATERIALS and not value_at(data, place[:2]):
            text = with_value(text, place[:2], BUILT_IN_MATERIALS[str(place[1])])
        origin = ("provenance", dotted(place))
        is_placeholder = str(value_at(data, origin)).lower().startswith(PLACEHOLDER)
        if is_placeholder and value != value_at(data, place):
            text = with_value(text, origin, None)
        self._advance(replace(before, text=with_value(text, place, value)), place)

    def set_text(self, text: str) -> None:
        self._advance(replace(self.draft, text=text), _WHOLE_TEXT)

    def finish_step(self) -> None:
        if self.step_at is not None and self._earlier[-1] == self.draft:
            self._earlier.pop()
        self.step_at = None

    def open(self, draft: Draft) -> None:
        """Go on with another draft. This too can be undone, so that opening a design loses nothing."""
        self._kept_texts.setdefault(draft.opening, draft.text)
        self._advance(draft, None)

    def look_also_in(self, folder: Path) -> None:
        """Let the design name the files in this folder too. That is no edit, and no step of undo."""
        self.finish_step()
        if folder not in self.draft.folders:
            self.draft = replace(self.draft, folders=(folder, *self.draft.folders))

    def notice_changed_files(self) -> bool:
        """Whether a named file has come, gone or changed since the last call. If so, the draft is a new revision."""
        has_changed = self._checked_draft.file_stamps() != self._stamps
        if has_changed:
            self.draft = replace(self.draft, revision=next(self._revisions))
        self._checked_draft, self._stamps = self.draft, self.draft.file_stamps()
        return has_changed

    def undo(self) -> None:
        self.finish_step()
        if self._earlier:
            self._later.append(self.draft)
            self.draft = self._earlier.pop()

    def redo(self) -> None:
        self.finish_step()
        if self._later:
            self._earlier.append(self.draft)
            self.draft = self._later.pop()

    def save(self, name: str | None = None, overwrite: bool = False) -> Path:
        """Write the design's file, or the named one in `home`. Raises saving.ConflictError unless `overwrite`."""
        self.finish_step()
        target = self.file if name is None and self.file else saving.target_in(self.home, name or self.draft.stem)
        seen = self._seen_on_disk.get(target) if target == self.file else None
        self._seen_on_disk[target] = saving.save(self.draft, target, seen, overwrite)
        self._files[self.draft.opening] = target
        for opening, file in self._files.items():
            if file == target:
                self._kept_texts[opening] = self.draft.text
        if self.draft.named_files():  # from now on the saved copies count, as they do for every command
            self.draft = replace(self.draft, folders=tuple(dict.fromkeys((self.home, *self.draft.folders))))
        return target

    def load_from_disk(self) -> None:
        if self.file:
            self.open(self._read(self.file, self.draft.opening))

    def unsaved_changes(self) -> str:
        """The lines that differ from the design as it was opened or last saved."""
        kept = self._kept_texts[self.draft.opening].splitlines()
        lines = list(difflib.unified_diff(kept, self.draft.text.splitlines(), n=0, lineterm=""))[2:]
        return "\n".join(line for line in lines if not line.startswith("@@"))

    def _dropped_for_file(self) -> list[Path]:
        """Dropped files that Save has still to put beside the design's file."""
        if self.file is None or self.draft.folders == (self.home,):
            return []
        return list(saving.files_to_copy(self.draft, self.home))

    def _read(self, path: Path, opening: str | None = None) -> Draft:
        content = read_bytes(saving.checked(self.home, path), limits.TOML_BYTES)
        draft = Draft(design_text(content, path.name), path.name, (self.home,))
        if opening:
            draft = replace(draft, opening=opening)
        self._files[draft.opening] = path
        self._kept_texts[draft.opening] = draft.text
        self._seen_on_disk[path] = content
        return draft

    def _advance(self, draft: Draft, step_at: Place | None) -> None:
        if draft == self.draft:
            return
        if step_at is None or step_at != self.step_at:
            self.finish_step()
            self._earlier = [*self._earlier[1 - UNDO_STEPS :], self.draft]
        self.step_at = step_at
        self._later.clear()
        self.draft = draft
