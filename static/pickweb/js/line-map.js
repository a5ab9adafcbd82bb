// Moves a SKU, by dragging or by choosing two positions. The server makes room for it, and
// replays the new layout.
{
  const slotAt = (position) => document.getElementById(`position-${position}`);
  let chosen = null;

  const choose = (position) => {
    slotAt(chosen)?.setAttribute("aria-pressed", "false");
    chosen = position;
    slotAt(chosen)?.setAttribute("aria-pressed", "true");
    offerPin(slotAt(chosen));
  };

  const offerPin = (slot) => {
    const button = document.getElementById("pin");
    if (!button) return;
    const pinned = slot && "pinned" in slot.dataset;
    button.textContent = pinned ? "Unpin" : "Pin here";
    button.disabled = !slot?.dataset.sku;
    if (button.disabled) return;
    button.name = pinned ? "unpin" : "pin";
    button.value = slot.dataset.sku;
    button.formAction = `${button.form.getAttribute("action")}#${slot.id}`;
  };

  const moveTo = (position) => {
    const editor = document.getElementById("editor");
    const source = chosen;
    choose(null);
    if (source === position) return;
    editor.elements.moves.value += ` ${source}-${position}`;
    resend(editor, "swapped");
  };

  // The right side runs down the page and the left side up, like the loop itself.
  const neighbour = (position, key) => {
    const size = document.querySelectorAll(".slot").length;
    const down = position <= Math.ceil(size / 2) ? 1 : -1;
    const across = size + 1 - position;
    const next = { ArrowDown: position + down, ArrowUp: position - down, ArrowLeft: across, ArrowRight: across };
    return key in next ? slotAt(((next[key] - 1 + size) % size) + 1) : null;
  };

  const onSlot = (type, handle) =>
    within("button.slot", type, (slot, event) => handle(event, Number(slot.dataset.position)));

  onSlot("click", (_, position) => (chosen ? moveTo(position) : choose(position)));
  onSlot("keydown", (event, position) => {
    if (event.key === "Escape") choose(null);
    const next = neighbour(position, event.key);
    if (next) {
      event.preventDefault();
      next.focus();
    }
  });
  onSlot("dragstart", (event, position) => {
    event.dataTransfer.setData("text/plain", position);
    choose(position);
  });
  onSlot("dragover", (event) => event.preventDefault());
  onSlot("drop", (event, position) => {
    event.preventDefault();
    if (chosen) moveTo(position);
  });
  onSlot("dragend", () => choose(null));
  document.addEventListener("htmx:afterSwap", () => choose(chosen));
}
