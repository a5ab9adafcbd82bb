// Reads the files again whenever one of them, the line, or a correction changes.
const upload = document.getElementById("upload");

upload?.addEventListener("change", ({ target }) => {
  // Corrections belong to the file that they were made for.
  if (target.type === "file") upload.querySelector(`[data-kind="${target.name}"]`)?.remove();
  const matters = target.type === "file" || target.name === "line" || target.closest("#preview");
  if (matters && upload.elements.orders.files.length) resend(upload, "reread");
});

upload?.addEventListener("htmx:afterSettle", () => {
  upload.querySelector("[role=alert]")?.scrollIntoView({ block: "nearest" });
});

for (const zone of document.querySelectorAll(".drop")) {
  zone.addEventListener("dragover", (event) => {
    event.preventDefault();
    zone.classList.add("over");
  });
  zone.addEventListener("dragleave", () => zone.classList.remove("over"));
  zone.addEventListener("drop", (event) => {
    event.preventDefault();
    zone.classList.remove("over");
    const input = zone.querySelector("input");
    const [file] = event.dataTransfer.files;
    if (!file) return;
    const chosen = new DataTransfer();
    chosen.items.add(file);
    input.files = chosen.files;
    input.dispatchEvent(new Event("change", { bubbles: true }));
  });
}
