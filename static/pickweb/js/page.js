// What every page shares: confirmations, printing, and care with background requests.

function confirmFirst(event, element) {
  if (element?.dataset.confirm && !confirm(element.dataset.confirm)) event.preventDefault();
}

function showTrouble(text) {
  const notice = document.getElementById("trouble");
  notice.textContent = text;
  notice.hidden = !text;
}

// Listens for elements that are not parsed yet, or that htmx will replace.
function within(selector, type, handle) {
  document.addEventListener(type, (event) => {
    const found = event.target.closest?.(selector);
    if (found) handle(found, event);
  });
}

let htmxReady = false;
document.addEventListener("htmx:load", () => (htmxReady = true));

// Sends a form's present state. An answer that a later change has overtaken is not shown,
// since it would undo that change; htmx has the later request queued.
function resend(form, eventName) {
  form.dataset.changed = "";
  const send = () => htmx.trigger(form, eventName);
  if (htmxReady) send();
  else document.addEventListener("htmx:load", send, { once: true });
}

document.addEventListener("htmx:beforeRequest", ({ target }) => {
  delete target.closest("form")?.dataset.changed;
});

document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  if (detail.target.closest("form[data-changed]")) detail.shouldSwap = false;
});

document.addEventListener("submit", (event) => {
  confirmFirst(event, event.target.dataset.confirm ? event.target : event.submitter);
});

// A browser cannot point at a wrong value that is folded away.
document.addEventListener("invalid", ({ target }) => target.closest("details")?.setAttribute("open", ""), true);

document.addEventListener("click", (event) => {
  if (event.target.matches("[data-print]")) print();
});

document.addEventListener("htmx:afterRequest", ({ detail: { xhr, successful } }) => {
  if (successful) showTrouble("");
  else if (xhr.status) {
    const explained = xhr.getResponseHeader("Content-Type")?.startsWith("text/plain");
    showTrouble(explained ? xhr.responseText : `Pickweb answered ${xhr.status}. Reload the page.`);
  }
});

document.addEventListener("htmx:sendError", () => {
  showTrouble("Pickweb cannot be reached, so this page may be out of date.");
});
