// Reads the files again whenever one of them, the line, or a correction changes.
{
  const reread = () => {
    const upload = document.getElementById("upload");
    if (upload?.elements.orders.files.length) resend(upload, "reread");
  };

  within("#upload", "change", (upload, { target }) => {
    // Corrections belong to the file that they were made for.
    if (target.type === "file") upload.querySelector(`[data-kind="${target.name}"]`)?.remove();
    if (target.type === "file" || target.name === "line" || target.closest("#preview")) reread();
  });

  // Going back restores the chosen files, with no change event.
  addEventListener("pageshow", reread);

  within("#upload", "htmx:afterSettle", (upload) => {
    upload.querySelector("[role=alert]")?.scrollIntoView({ block: "nearest" });
  });

  within(".drop", "dragover", (zone, event) => {
    event.preventDefault();
    zone.classList.add("over");
  });
  within(".drop", "dragleave", (zone) => zone.classList.remove("over"));
  within(".drop", "drop", (zone, event) => {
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
