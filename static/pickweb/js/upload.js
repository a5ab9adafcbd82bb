// Reads the files again whenever one of them, the line, or a correction changes.
{
  const reread = () => {
    const upload = document.getElementById("upload");
    if (upload?.querySelector("[type=file][required]").files.length) resend(upload, "reread");
  };

  // For each input: the name of the file that its corrections were made for, and if it was
  // dropped, its entry on the disk, through which it can be opened again.
  const names = new WeakMap();
  const entries = new WeakMap();

  const put = (input, file) => {
    const chosen = new DataTransfer();
    chosen.items.add(file);
    input.files = chosen.files;
    input.dispatchEvent(new Event("change", { bubbles: true }));
  };

  within("#upload", "change", (upload, { target, isTrusted }) => {
    if (target.type === "file") {
      const name = target.files[0]?.name;
      const mended = "stale" in target.dataset && name === names.get(target);
      if (!mended) upload.querySelector(`[data-kind="${target.name}"]`)?.remove();
      if (isTrusted) entries.delete(target);
      delete target.dataset.stale;
      names.set(target, name);
    }
    if (target.type === "file" || target.name === "line" || target.closest("#preview")) reread();
  });

  // Choosing the same file again is a "cancel" to the browser, though the file may be mended.
  within("#upload", "cancel", reread);

  const readable = (file) =>
    (file.size ? file.slice(0, 1) : file).arrayBuffer().then(() => true, () => false);

  const renew = async (upload, input) => {
    const { name, lastModified } = input.files[0];
    const entry = entries.get(input);
    const fresh = entry && (await new Promise((found) => entry.file(found, () => found(null))));
    upload.querySelector("#preview [role=alert]")?.remove();
    input.dataset.stale = "";
    if (fresh && fresh.lastModified !== lastModified) {
      showTrouble(`${name} has changed, and is being read again.`);
      put(input, fresh);
    } else {
      showTrouble(`${name} has changed since you chose it. Choose it again to read it anew.`);
      if (input.required) input.value = ""; // an optional file must not drop out unnoticed
      input.focus();
    }
  };

  // A browser refuses to send a file that has been saved again since it was chosen.
  within("#upload", "htmx:confirm", async (upload, event) => {
    event.preventDefault();
    for (const input of upload.querySelectorAll("input[type=file]")) {
      if (input.files.length && !(await readable(input.files[0]))) return renew(upload, input);
    }
    event.detail.issueRequest(true);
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
    entries.set(input, event.dataTransfer.items[0]?.webkitGetAsEntry());
    put(input, file);
  });
}
