// What only the browser can do: keep its own shortcuts from acting, and catch files dropped anywhere on the page.

function press(selector, event) {
  const control = document.querySelector(selector);
  if (!control) return null;
  event.preventDefault();
  event.stopPropagation();
  control.click();
  return control;
}

addEventListener(
  "keydown",
  (event) => {
    if (event.key === "Tab" && event.target.closest(".cm-editor")) {
      event.stopPropagation(); // Tab leaves the TOML, which would otherwise trap the keyboard
    } else if (event.target.closest(".q-dialog")) {
      return;
    } else if ((event.ctrlKey || event.metaKey) && !event.altKey && /^[a-z]$/i.test(event.key)) {
      const letter = event.shiftKey && /z/i.test(event.key) ? "Y" : event.key.toUpperCase();
      if (/[YZ]/.test(letter) && event.target.matches(".settings input")) return; // undo the box, not the design
      press(`[data-command="Key${letter}"]`, event);
    } else if (event.altKey && event.shiftKey && !event.ctrlKey) {
      // Alt alone opens menus, and on a Mac types µ and ±.
      const control = press(`[data-shortcut="${event.code}"]`, event);
      if (control?.role === "tab") control.focus();
    }
  },
  true,
);

const holdsFiles = (event) => event.dataTransfer?.types.includes("Files");

addEventListener("dragover", (event) => {
  if (!holdsFiles(event)) return;
  event.preventDefault();
  document.body.classList.add("dropping");
});

addEventListener("dragleave", (event) => {
  if (!event.relatedTarget) document.body.classList.remove("dropping");
});

addEventListener(
  "drop",
  (event) => {
    document.body.classList.remove("dropping");
    if (!holdsFiles(event)) return;
    event.preventDefault();
    event.stopPropagation();
    const chooser = document.querySelector(".uploader input[type=file]");
    chooser.files = event.dataTransfer.files;
    chooser.dispatchEvent(new Event("change", { bubbles: true }));
  },
  true,
);
