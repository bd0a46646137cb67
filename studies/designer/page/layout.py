"""The whole page."""

from pathlib import Path

from nicegui import ui

from studies.designer.page.files import Downloading, Opening, Saving, say
from studies.designer.page.inputs_side import InputsSide
from studies.designer.page.numbers import Numbers
from studies.designer.page.pictures import Pictures
from studies.designer.page.studies_side import Part, StudiesSide
from studies.designer.page.widgets import button, pane
from studies.designer.session import Session
from studies.figures.style import BLUE

ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16">'
    f'<path fill="{BLUE}" d="M1 5h4v10H1zM11 5h4v10h-4z"/><path fill="#555" d="M6 1h4v12H6z"/></svg>'
)
_HERE = Path(__file__).parent


class Header:
    def __init__(self, session: Session) -> None:
        self._session = session
        opening, saving, downloading = Opening(session), Saving(session), Downloading(session)
        with pane("header").props("role=banner"):
            ui.label("pistonfem").classes("product")
            self._name = ui.label().classes("design-name").props("role=heading aria-level=1")
            self._file = ui.label().classes("file")
            self._state = ui.label().classes("state")
            button("Open", opening.dialog.open).props("data-command=KeyO title=Ctrl+O")
            self._undo = button("Undo", self._go_back).props("data-command=KeyZ title=Ctrl+Z")
            self._redo = button("Redo", self._go_forward).props("data-command=KeyY title=Ctrl+Y")
            self._pin = button("Pin", self._pin_design).props(
                'data-shortcut=KeyP title="Keep this design to compare with (Alt+Shift+P)"'
            )
            button("Download", downloading.dialog.open)
            button("Save as", saving.save_as)
            button("Save", saving.save, main=True).props("data-command=KeyS title=Ctrl+S")

    def show(self) -> None:
        editor, solved = self._session.editor, self._session.solved
        is_same_design = solved.value and solved.value.draft.opening == editor.draft.opening
        self._name.set_text(solved.value.name if solved.value and is_same_design else editor.draft.stem)
        where = editor.file.name if editor.file else "no file yet"
        self._file.set_text(f"{where}, with unsaved edits" if editor.is_edited else where)
        if solved.draft != editor.draft:
            self._state.set_text("Solving…")
        elif not (solved.problems and solved.value):
            self._state.set_text("")
        elif is_same_design:
            self._state.set_text("Showing the last good result")
        else:
            self._state.set_text("Showing the design that was open before")
        self._undo.set_enabled(editor.can_undo)
        self._redo.set_enabled(editor.can_redo)

    def _go_back(self) -> None:
        self._session.editor.undo()
        self._session.changed()

    def _go_forward(self) -> None:
        self._session.editor.redo()
        self._session.changed()

    def _pin_design(self) -> None:
        if self._session.current is None:
            say("Only a design whose results are up to date can be pinned.")
            return
        self._session.pinned = self._session.current
        self._session.changed()


def build_page(session: Session) -> None:
    ui.colors(primary=BLUE, negative="#b3261e")
    ui.add_head_html(f"<style>{(_HERE / 'style.css').read_text(encoding='utf-8')}</style>")
    ui.add_head_html(f"<script>{(_HERE / 'keys_and_drops.js').read_text(encoding='utf-8')}</script>")
    with ui.element().classes("designer"):
        header = Header(session)
        inputs = InputsSide(session)
        parts: list[Part] = [header, inputs, Numbers(session), Pictures(session), StudiesSide(session, inputs)]

    def show() -> None:
        for part in parts:
            part.show()

    show()
    session.listeners.append(show)
    ui.context.client.on_delete(lambda: session.listeners.remove(show))
