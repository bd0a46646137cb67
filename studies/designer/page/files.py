"""Opening, saving and downloading."""

from collections.abc import Awaitable, Callable
from functools import partial
from typing import Any

from nicegui import events, ui

from geometries.design.loading import shipped_designs
from geometries.errors import InputError
from geometries.reading.documents import split_list
from studies.designer.computing import downloads
from studies.designer.computing.dropped import DrawingChoices
from studies.designer.editing.draft import shipped_draft
from studies.designer.editing.dropping import UPLOAD_BYTES, UPLOAD_FILES
from studies.designer.editing.saving import ConflictError
from studies.designer.page.widgets import button, choice_box, named, text_box
from studies.designer.session import Session
from studies.designer.worker import JobError


def say(text: str, is_problem: bool = False) -> None:
    """A problem stays until it is dismissed."""
    if is_problem:
        ui.notify(text, type="negative", multi_line=True, timeout=0, close_button="Close", position="bottom-right")
    else:
        ui.notify(text, multi_line=True, timeout=3000 + 60 * len(text), position="bottom-right")


def _dialog(title: str) -> tuple[ui.dialog, ui.element]:
    with ui.dialog().props("transition-duration=0") as dialog, ui.card().classes("dialog") as card:
        named(dialog, title)
        ui.html(title, tag="h2")
    return dialog, card


class Opening:
    def __init__(self, session: Session) -> None:
        self._session = session
        # The page's script hands it the files that are dropped anywhere.
        upload = ui.upload(
            multiple=True,
            auto_upload=True,
            max_total_size=UPLOAD_BYTES,
            max_files=UPLOAD_FILES,
            on_multi_upload=self._receive,
            on_rejected=lambda: say(
                f"Not every file was taken: drop at most {UPLOAD_FILES}, of {UPLOAD_BYTES / 1e6:g} MB in all.", True
            ),
        ).classes("uploader")
        upload.on("finish", upload.reset, args=[])
        upload.on("failed", lambda: say("The files did not reach the designer. Is it still running?", True), args=[])
        self.dialog, card = _dialog("Open")
        with card:
            ui.label(
                "Choose or drop a design with its tables, the drawings of a piston and a cylinder (DXF or STEP), "
                "or a table of measured areas. Undo brings back the design that is open now."
            )
            choose = button("Choose files…", self.dialog.close, main=True).props("autofocus")
            choose.on("click", js_handler="() => document.querySelector('.uploader input[type=file]').click()")
            with ui.element().classes("controls"):
                ui.label("For drawings, if asked:").classes("hint")
                units = {"": "unit: as drawn"} | {unit: unit for unit in ("mm", "in", "cm", "m")}
                self._unit = choice_box("Unit of the drawings", units, "")
                directions = {"": "up: as found"} | {way: way for way in ("x", "y", "z", "-x", "-y", "-z")}
                self._up = choice_box("Upward direction in the drawings", directions, "")
                self._layers = text_box("Layers of the drawings").classes("wide")
                self._layers.props["placeholder"] = "layers: piston, cylinder"
            ui.html("Or start from a shipped design", tag="h3")
            with ui.element().classes("shipped"):
                for name in shipped_designs():
                    button(name, partial(self._open_shipped, name)).props("align=left")

    def _drawing_choices(self) -> DrawingChoices:
        layers = tuple(split_list(self._layers.value or ""))
        return DrawingChoices(unit=self._unit.value or None, up=self._up.value or None, layers=layers)

    def _open_shipped(self, name: str) -> None:
        self.dialog.close()
        self._session.editor.open(shipped_draft(name, self._session.editor.home))
        self._session.changed()

    async def _receive(self, upload: events.MultiUploadEventArguments) -> None:
        files = {file.name: await file.read() for file in upload.files}
        try:
            if len(files) < len(upload.files):
                raise InputError("Two of the files have the same name. Rename one.")
            for message, is_problem in await self._session.drop(files, self._drawing_choices()):
                say(message, is_problem)
        except (InputError, JobError) as error:
            say(str(error), is_problem=True)


class Saving:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._asked_name: str | None = None
        self._naming, card = _dialog("Save as")
        with card:
            ui.label(f"In the folder {session.editor.home}")
            self._name = text_box("File name").props("autofocus").classes("wide")
            self._name.on("keydown.enter.prevent", self._save_named, args=[])
            with ui.element().classes("controls"):
                button("Save", self._save_named, main=True)
                button("Cancel", self._naming.close)
        self._asking, card = _dialog("Replace it?")
        with card:
            self._conflict = ui.label()
            with ui.element().classes("controls"):
                button("Cancel", self._asking.close).props("autofocus")
                self._load = button("Load the file, and leave my edits to Undo", self._load_from_disk)
                button("Replace", lambda: self._write(self._asked_name, overwrite=True), main=True)

    def save(self) -> None:
        if self._session.editor.file:
            self._write(None)
        else:
            self.save_as()

    def save_as(self) -> None:
        editor = self._session.editor
        self._name.value = editor.file.name if editor.file else f"{editor.draft.stem}.toml"
        self._naming.open()

    def _save_named(self) -> None:
        self._write(self._name.value or " ")

    def _write(self, name: str | None, overwrite: bool = False) -> None:
        self._asking.close()
        try:
            say(f"Saved {self._session.editor.save(name, overwrite)}")
        except ConflictError as conflict:
            self._asked_name = name
            self._conflict.set_text(str(conflict))
            self._load.set_visibility(conflict.changed_on_disk)
            self._asking.open()
        except InputError as error:
            say(str(error), is_problem=True)
            return
        self._naming.close()
        self._session.changed()

    def _load_from_disk(self) -> None:
        self._asking.close()
        try:
            self._session.editor.load_from_disk()
        except InputError as error:
            say(str(error), is_problem=True)
        self._session.changed()


class Downloading:
    def __init__(self, session: Session) -> None:
        self._session = session
        self.dialog, card = _dialog("Download")
        with card, ui.element().classes("downloads"):
            ui.label("Design")
            with ui.element().classes("controls"):
                self._offer("TOML", "Design as TOML", self._design).props("autofocus")
                self._offer(
                    "ZIP, with the files that it names", "Design as ZIP", partial(self._made, downloads.archive)
                )
            ui.label("Report")
            with ui.element().classes("controls"):
                for suffix in ("html", "pdf"):
                    self._offer(
                        suffix.upper(), f"Report as {suffix.upper()}", partial(self._made, downloads.report, suffix)
                    )
            ui.label("Figure")
            with ui.element().classes("controls"):
                self._figure = choice_box("Figure", downloads.figure_titles(), "section").classes("wide")
                for suffix in ("png", "svg", "pdf"):
                    self._offer(suffix.upper(), f"Figure as {suffix.upper()}", partial(self._draw, suffix))

    def _offer(self, text: str, name: str, make: Callable[[], Awaitable[downloads.File]]) -> ui.button:
        async def download() -> None:
            if "loading" in offer.props:
                return
            offer.props("loading")
            try:
                file = await make()
                ui.download.content(file.content, file.name)
            except (InputError, JobError) as error:
                say(str(error), is_problem=True)
            finally:
                offer.props(remove="loading")

        offer = button(text, download).props("outline", remove="flat")
        named(offer, name)
        return offer

    async def _design(self) -> downloads.File:
        draft = self._session.editor.draft
        return downloads.File(f"{draft.stem}.toml", draft.text.encode(errors="replace"))

    async def _made(self, job: Callable[..., downloads.File], *arguments: Any) -> downloads.File:
        return await self._session.file_worker.run(job, self._session.editor.draft, *arguments)

    async def _draw(self, suffix: str) -> downloads.File:
        session, name = self._session, str(self._figure.value)
        subject: object = None
        if name == downloads.SWEEP:
            if session.exploration.value is None:
                raise InputError("There is no sweep yet. Make one under Sweep or tune.")
            subject = session.exploration.value.result
        elif name == downloads.MEASURED:
            if session.measurements is None:
                raise InputError("There are no measured areas yet. Drop their table on the page.")
            subject = session.measurements.path
        return await self._made(downloads.figure, name, suffix, subject)
