// Swaps two positions, by dragging or by choosing each. The server replays the new layout.
{
  const slotAt = (position) => document.getElementById(`position-${position}`);
  let chosen = null;

  const choose = (position) => {
    slotAt(chosen)?.setAttribute("aria-pressed", "false");
    chosen = position;
    slotAt(chosen)?.setAttribute("aria-pressed", "true");
  };

  const swapWith = (position) => {
    const editor = document.getElementById("editor");
    const layout = JSON.parse(editor.elements.layout.value);
    const [one, other] = [chosen - 1, position - 1];
    choose(null);
    if (one === other) return;
    [layout[one], layout[other]] = [layout[other], layout[one]];
    editor.elements.layout.value = JSON.stringify(layout);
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

  onSlot("click", (_, position) => (chosen ? swapWith(position) : choose(position)));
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
    if (chosen) swapWith(position);
  });
  onSlot("dragend", () => choose(null));
  document.addEventListener("htmx:afterSwap", () => choose(chosen));
}
