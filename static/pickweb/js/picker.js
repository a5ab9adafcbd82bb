// Guards the picker's form against a double tap, and keeps it through a reload.
{
  const SETTLE_MILLISECONDS = 1000;

  const setUp = () => {
    const form = document.getElementById("task");
    if (!form) return;

    // The next task's buttons appear under the finger that confirmed the last one.
    const buttons = form.querySelectorAll("button[name=action]");
    buttons.forEach((button) => (button.disabled = true));
    setTimeout(() => buttons.forEach((button) => (button.disabled = false)), SETTLE_MILLISECONDS);

    const ticks = [...form.querySelectorAll("[type=checkbox]")];
    const shorts = [...form.querySelectorAll("[type=number]")];
    const kept = JSON.parse(sessionStorage.getItem("task"));
    if (kept?.key === form.dataset.key) {
      ticks.forEach((tick, index) => (tick.checked = kept.ticks[index]));
      shorts.forEach((short, index) => {
        short.value = kept.shorts[index];
        short.closest("details").open = Boolean(short.value);
      });
    }
    form.addEventListener("input", () => {
      const state = { ticks: ticks.map((tick) => tick.checked), shorts: shorts.map((short) => short.value) };
      sessionStorage.setItem("task", JSON.stringify({ key: form.dataset.key, ...state }));
    });
  };

  // As soon as the page is parsed: DOMContentLoaded would wait for the deferred scripts.
  document.addEventListener("readystatechange", setUp, { once: true });
}
