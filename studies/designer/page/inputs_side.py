"""The left side of the page: the form, the same design as TOML, and help on the input in focus."""

from nicegui import ui

from studies.designer.editing.inputs import Input
from studies.designer.page.form import Form
from studies.designer.page.widgets import named, pane
from studies.designer.session import Session


class InputsSide:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._text: ui.codemirror | None = None
        with pane("inputs").props("role=region") as side:
            named(side, "Design")
            with ui.tabs().props("dense no-caps align=left") as self._tabs:
                ui.tab("Inputs").props("data-shortcut=KeyI")
                ui.tab("TOML").props("data-shortcut=KeyT")
            with ui.tab_panels(self._tabs, value="Inputs", animated=False):
                with ui.tab_panel("Inputs"):
                    self.form = Form(session)
                self._text_panel = ui.tab_panel("TOML").classes("toml")
            with pane("help"):
                self._key = ui.label().classes("key")
                self._help = ui.label()
        self._tabs.on_value_change(self.show)

    def show(self) -> None:
        self.form.show()
        if self._tabs.value == "TOML":
            self._show_text()
        focus = self.form.inputs.get(self._session.focus)
        self._key.set_text(focus.key if focus else "")
        self._help.set_text(
            self._about(focus) if focus else "Type each value with its unit. Beside ± goes its standard uncertainty."
        )

    def reveal(self, key: str) -> None:
        self._tabs.value = "Inputs"
        self.form.reveal(key)

    def _show_text(self) -> None:
        """The text editor is large and slow to update, so it is loaded, and follows, only while it is in front."""
        editor = self._session.editor
        if self._text is None:
            with self._text_panel:
                self._text = ui.codemirror(editor.draft.text, language="TOML", theme="githubLight", line_wrapping=True)
            self._text.on_value_change(lambda change: self._typed(change.value))
            self._text.on("focusout", editor.finish_step, args=[])
        self._text.value = editor.draft.text

    def _typed(self, text: str) -> None:
        if text != self._session.editor.draft.text:
            self._session.editor.set_text(text)
            self._session.changed()

    def _about(self, focus: Input) -> str:
        sentences = [focus.help]
        if focus.measured:
            sentences.append(f"From {focus.measured.low} to {focus.measured.high}.")
        origin = self.form.inputs.get(f"provenance.{focus.key}")
        if origin and origin.value:
            sentences.append(f"Origin: {str(origin.value).rstrip('.')}.")
        return " ".join(sentences)
