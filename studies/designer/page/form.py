"""The inputs, grouped as in the design file. A group shows the keys that the file gives, and the rest on request."""

import re
from typing import Any

from nicegui import ui

from geometries.errors import InputError
from studies.designer.editing.draft import Draft
from studies.designer.editing.entries import key_at_fault
from studies.designer.editing.inputs import Group, Input, groups_of
from studies.designer.editing.toml_edits import Place
from studies.designer.page.field import Field
from studies.designer.page.widgets import Changes, Sentences, button, named, pane, text_box
from studies.designer.session import Session

_ONLY_ON_REQUEST = ("format", "provenance")
"""The origin of each value is shown in its help."""
_NEW_NAME = {"materials": "Name of a new material"}


class GroupBox:
    def __init__(self, form: "Form", group: Group) -> None:
        self._form = form
        self._fields: dict[tuple[Place, str], Field] = {}
        self._is_open = False
        self._adder: ui.input | None = None
        with pane("group").props("role=group") as box:
            named(box, group.title)
            with ui.element().classes("heading"):
                ui.html(group.title, tag="h2")
                self._more = button("", self._toggle)
            self._rows = ui.element()
            if group.takes_names:
                hint = _NEW_NAME.get(group.key, "Key to add, such as mounting.seal_diameter")
                self._adder = text_box(f"{group.title}: {hint}").classes("adder")
                self._adder.props["placeholder"] = f"{hint}, then Enter"
                self._adder.on("keydown.enter", lambda: self._add_name(group.key), args=[])

    @property
    def fields(self) -> dict[str, Field]:
        return {field.key: field for field in self._fields.values()}

    def show(self, group: Group, stated: dict[str, Input], wanted: set[str]) -> None:
        """A field that is there already stays in its place, so that it does not lose the focus."""
        shown = [
            item
            for item in group.inputs
            if self._is_open or item.key in wanted or (item.value is not None and item.place[0] not in _ONLY_ON_REQUEST)
        ]
        for identity in self._fields.keys() - {(item.place, item.form) for item in shown}:
            self._fields.pop(identity).element.delete()
        position = 0
        for item in shown:
            identity = (item.place, item.form)
            if identity not in self._fields:
                with self._rows:
                    self._fields[identity] = Field(self._form.session, item, self._form.edit)
                self._fields[identity].element.move(target_index=position)
            self._fields[identity].show(item, stated)
            position = max(position, self._rows.default_slot.children.index(self._fields[identity].element)) + 1
        self._show_offer(group, hidden=len(group.inputs) - len(shown))

    def clear(self) -> None:
        self._fields.clear()
        self._rows.clear()

    def _show_offer(self, group: Group, hidden: int) -> None:
        text = "Fewer" if self._is_open else f"{hidden} more" if hidden else "Add"
        if text != self._more.text:
            self._more.set_text(text)
            named(self._more, f"{group.title}: {text}")
            self._more.props["aria-expanded"] = str(self._is_open).lower()
        self._more.set_visibility(self._is_open or bool(hidden) or group.takes_names)
        if self._adder is not None:
            self._adder.set_visibility(self._is_open)

    def _toggle(self) -> None:
        self._is_open = not self._is_open
        if not self._is_open:
            self._form.wanted -= self.fields.keys()
        self.clear()
        self._form.lay_out()
        self._form.show()

    def _add_name(self, group: str) -> None:
        if self._adder is not None and (name := (self._adder.value or "").strip().lower()):
            self._adder.value = ""
            self._form.added.add((group, name))
            self._form.reveal(f"{group}.{name}")


class Form:
    def __init__(self, session: Session) -> None:
        self.session = session
        self.wanted: set[str] = set()
        """Keys whose fields are shown even if the file does not give them."""
        self.added: set[Place] = set()
        self.inputs: dict[str, Input] = {}
        self._groups: dict[str, GroupBox] = {}
        self._data: dict[str, Any] = {}
        self._opening = session.editor.draft.opening
        self._faults: dict[str, list[str]] = {}
        self._changes = Changes()
        self._unreadable = Sentences("notice problem", role="alert")
        self._box = ui.element().classes("form")

    def show(self) -> None:
        draft = self.session.editor.draft
        if self._changes(draft, self.session.solved.problems):
            self._follow(draft)
        snapshot = self.session.solved.value
        unused = snapshot.unused if snapshot and snapshot.draft.opening == draft.opening else frozenset()
        for key, field in self._fields().items():
            field.mark_unused(key in unused)

    def _follow(self, draft: Draft) -> None:
        data = draft.data()
        self._unreadable.show(["The text is not valid TOML. Mend it under TOML, or undo."] if data is None else [])
        if (data is None) != ("inert" in self._box.props):
            self._box.props(**{"add" if data is None else "remove": "inert"})
        if draft.opening != self._opening:
            self._opening = draft.opening
            self._data = {}
            self.wanted.clear()
            self.added.clear()
            for box in self._groups.values():
                box.clear()
        self._data = self._data if data is None else data
        self.lay_out()

    def lay_out(self) -> None:
        groups = groups_of(self._data, self.added)
        self.inputs = {item.key: item for group in groups for item in group.inputs}
        stated = {key: item for key, item in self.inputs.items() if item.value is not None}
        faults = self._find_faults()
        for group in groups:
            if group.key not in self._groups:
                with self._box:
                    self._groups[group.key] = GroupBox(self, group)
            self._groups[group.key].show(group, stated, self.wanted)
        for key, field in self._fields().items():
            field.mark(faults.get(key, []))

    def edit(self, place: Place, value: Any) -> None:
        self.wanted.add(".".join(map(str, place)))
        try:
            self.session.editor.set_value(place, value)
        except InputError as error:
            self._unreadable.show(error.problems)
        self.session.changed()

    def reveal(self, key: str) -> None:
        """Show the field of this key, or the first one under it, and move the focus there."""
        self.lay_out()
        found = next((name for name in self.inputs if f"{name}.".startswith(f"{key}.")), None)
        found = found or key_at_fault(key, set(self.inputs))
        if found:
            self.wanted.add(found)
            self.lay_out()
            self._fields()[found].focus()

    def _fields(self) -> dict[str, Field]:
        return {key: field for box in self._groups.values() for key, field in box.fields.items()}

    def _find_faults(self) -> dict[str, list[str]]:
        """Each problem goes to the input that it names, or else to the one that has just been edited."""
        solved, faults = self.session.solved, dict[str, list[str]]()
        if solved.draft is None or solved.draft.opening != self._opening:
            return faults
        for problem in solved.problems:
            sentence = problem.removeprefix(f"{solved.draft.label}: ")
            key = self._key_of_file(sentence) or key_at_fault(sentence, set(self.inputs))
            if key is None and self.session.focus in self.wanted and "TOML" not in sentence:
                key = self.session.focus
            if key:
                faults.setdefault(key, []).append(sentence)
        self.wanted |= faults.keys()
        return faults

    def _key_of_file(self, problem: str) -> str | None:
        """The input that names the file with which a problem begins."""
        leader = re.split("[:,] ", problem)[0].replace("\\", "/")
        names = {key: item.value for key, item in self.inputs.items() if item.form == "text" and item.value}
        return next((key for key, name in names.items() if f"/{leader}".endswith(f"/{name}")), None)
