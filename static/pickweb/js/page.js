// What every page shares: confirmations, printing, and a word when a background request fails.

function confirmFirst(event, element) {
  if (element?.dataset.confirm && !confirm(element.dataset.confirm)) event.preventDefault();
}

function showTrouble(text) {
  const notice = document.getElementById("trouble");
  notice.textContent = text;
  notice.hidden = !text;
}

document.addEventListener("submit", (event) => {
  confirmFirst(event, event.target.dataset.confirm ? event.target : event.submitter);
});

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
