// Sends the queue to the server, one call at a time and in order, for as long as that takes.
const sync = (() => {
  const TIMEOUT_MILLISECONDS = 8000;
  const RETRY_MILLISECONDS = 2000;
  const TIMED = ["picks", "complete"];
  const LOST = ["not_your_task", "wave_closed", "not_found"];
  const status = { trouble: "", onchange() {}, onrefusal() {} };
  let sending = null;

  // The server's answer; or null when there is none to go by, so the call must be sent again.
  async function call(url, body) {
    const token = document.cookie.match(/(?:^|; )csrftoken=([^;]*)/)?.[1];
    const headers = { "Content-Type": "application/json", "X-CSRFToken": token };
    const stop = new AbortController();
    const timer = setTimeout(() => stop.abort(), TIMEOUT_MILLISECONDS);
    try {
      const sent = body && { method: "POST", headers, body: JSON.stringify(body) };
      const response = await fetch(url, { ...sent, redirect: "manual", signal: stop.signal });
      const signedOut = [0, 401, 403].includes(response.status);
      status.trouble = signedOut ? "signed-out" : response.status >= 500 ? "offline" : "";
      if (status.trouble) return null;
      return { ok: response.ok, body: response.status === 204 ? null : await response.json() };
    } catch {
      status.trouble = "offline"; // also a Wi-Fi sign-in page in place of JSON
      return null;
    } finally {
      clearTimeout(timer);
    }
  }

  function push(task, kind, body, more = {}) {
    store.change((state) => {
      const at = TIMED.includes(kind) && { at: new Date().toISOString() };
      const own = { picker: state.picker, ...body, ...at };
      state.queue.push({ id: store.newId(), wave: task.wave, task: task.id, kind, body: own, ...more });
    });
    flush();
  }

  // Resolves to whether the queue is empty.
  function flush() {
    sending ??= sendAll().finally(() => (sending = null));
    return sending;
  }

  async function sendAll() {
    for (let first; (first = store.read().queue[0]); status.onchange()) {
      // With the device's time of sending, the server can tell how long ago `at` was.
      const clock = first.body.at && { sent_at: new Date().toISOString() };
      const answer = await call(`/api/v1/tasks/${first.task}/${first.kind}/`, { ...first.body, ...clock });
      if (!answer) {
        status.onchange();
        return false;
      }
      store.change((state) => settle(state, first, answer));
      if (!answer.ok && !first.wrong && !LOST.includes(answer.body.code)) status.onrefusal(answer.body);
    }
    return true;
  }

  function settle(state, sent, answer) {
    state.queue = state.queue.filter((call) => call.id !== sent.id);
    const work = state.work[sent.wave];
    if (work?.task.id !== sent.task) return;
    if (answer.ok && sent.kind === "return") delete state.work[sent.wave];
    else if (answer.ok) work.task = answer.body;
    else if (LOST.includes(answer.body.code)) {
      work.lost = answer.body.detail;
      if (!sent.wrong) work.refused.push(sent);
    }
  }

  addEventListener("online", flush);
  setInterval(flush, RETRY_MILLISECONDS);
  return Object.assign(status, { call, push, flush });
})();
