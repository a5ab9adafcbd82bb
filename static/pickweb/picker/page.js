// The picker's page: which screen is due, and what each tap, key and scan does.
{
  const $ = (id) => document.getElementById(id);
  const { setupUrl, signInUrl, workerUrl } = document.body.dataset;
  const wave = Number(document.body.dataset.wave);
  const SETTLE_MILLISECONDS = 400; // the next screen's buttons appear under the same finger
  const COMMANDS = { CMDNEXT: "go", CMDSHORT: "short", CMDUNDO: "undo", CMDFULL: "full" };

  // What need not outlive a reload: a figure being typed, an open list, the last message.
  const ui = { typed: "", message: "" };
  let now = {};

  function look() {
    const state = store.read();
    const setup = state.setup?.wave === wave ? state.setup : null;
    const task = tasks.view(state, wave);
    const seen = { state, setup, task, ui, unsent: state.queue.filter((call) => !call.wrong).length };
    if (!setup) return { ...seen, screen: "loading" };
    if (task && (task.lost || task.cancelled.length || (task.warnings.length && !task.ended))) return { ...seen, screen: "notice" };
    if (!state.picker) return { ...seen, screen: "sign-in" };
    if (!task || task.ended) return { ...seen, screen: "ready" };
    if (ui.list) return { ...seen, screen: "list" };
    const unlabelled = setup.stickers && tasks.withoutSticker(task);
    const sticker = ui.sticker ?? (unlabelled && { order: unlabelled });
    if (sticker) return { ...seen, sticker, screen: "carton" };
    if (!task.current) return { ...seen, screen: "finish" };
    const at = setup.positions[task.current.position - 1];
    const empty = task.stock_outs.includes(task.current.sku);
    const units = ui.units ?? (empty ? tasks.packed(task, task.current) : task.current.quantity);
    const asks = empty && !units ? "none" : setup.verification === "barcode" && !at.codes.length ? "position" : setup.verification;
    return { ...seen, at, asks, units, empty, screen: ui.entry ? "entry" : "pick" };
  }

  function draw() {
    const before = now;
    const where = ({ task }) => task?.current && `${task.id} ${tasks.keyOf(task.current)}`;
    if (where(look()) !== where(before)) Object.assign(ui, { units: undefined, entry: null, typed: "" });
    now = look();
    for (const screen of document.querySelectorAll("main > section")) screen.hidden = screen.id !== now.screen;
    const prompt = screens[now.screen]?.(now);
    if (now.screen !== before.screen || where(now) !== where(before)) settle();
    if (now.screen === "notice" && before.screen !== "notice") signals.give("wrong");
    $("keypad").hidden = !(now.screen === "entry" || (now.screen === "pick" && now.asks === "position"));
    $("more").hidden = now.screen !== "pick";
    $("entry-buttons").hidden = now.screen !== "entry";
    $("typed").textContent = ui.typed;
    $("message").textContent = ui.message;
    $("who").textContent = [now.setup && `Line ${now.setup.line}`, now.state.picker].filter(Boolean).join(" · ") || "Picking";
    $("sync").textContent = [sync.trouble === "offline" && "Offline", sync.trouble && now.unsent && `${now.unsent} unsent`].filter(Boolean).join(", ");
    $("signed-out").hidden = sync.trouble !== "signed-out";
    if (prompt) signals.say(ui.message || prompt);
  }

  function settle() {
    const buttons = document.querySelectorAll("main .go");
    buttons.forEach((button) => (button.disabled = true));
    clearTimeout(settle.timer);
    settle.timer = setTimeout(() => buttons.forEach((button) => (button.disabled = false)), SETTLE_MILLISECONDS);
  }

  function complain(message) {
    ui.message = message;
    signals.give("wrong");
  }

  async function loadSetup() {
    const answer = await sync.call(setupUrl);
    if (answer?.ok) store.change((state) => (state.setup = answer.body));
    draw();
  }

  async function signIn(text) {
    const answer = await sync.call(signInUrl, { text });
    if (answer?.ok) store.change((state) => (state.picker = answer.body.picker));
    else complain(answer?.body.detail ?? "Pickweb cannot be reached. Try again.");
    draw();
  }

  // The next task can be asked for only once the server knows how the last one ended.
  async function getTask() {
    if (getTask.busy || !ui.wantsTask) return;
    getTask.busy = true;
    const sent = await sync.flush();
    if (look().screen !== "ready") ui.wantsTask = look().screen === "notice";
    else if (sent) receive(await sync.call(`/api/v1/waves/${wave}/next/`, { picker: now.state.picker, device: now.state.device }));
    getTask.busy = false;
    draw();
  }

  function receive(answer) {
    if (!answer) return;
    Object.assign(ui, { wantsTask: false, noneLeft: answer.ok && !answer.body });
    store.change((state) => {
      delete state.work[wave];
      if (answer.ok && answer.body) state.work[wave] = { task: answer.body, refused: [], told: [], plain: [] };
      if (answer.body?.code === "badge_required") state.picker = "";
    });
    if (!answer.ok) complain(answer.body.detail);
    if (answer.body?.verification !== now.setup.verification) loadSetup();
  }

  function confirmPick(check, quantity = now.units) {
    const { position, order } = now.task.current;
    const wrong = check !== undefined && !checks.passes(now.setup.verification, now.at, check);
    if (!wrong || now.asks !== "none") sync.push(now.task, "picks", { position, order, quantity, check }, { wrong });
    if (wrong) complain(checks.explain(now.setup.positions, now.at, check));
    else signals.give("right");
    ui.entry = null;
  }

  function startCarton({ order, position, quantity }, carton) {
    const known = now.task.cartons.some((one) => one.carton === carton);
    if (known) return complain(`Carton ${carton} is in use. Take another sticker.`);
    sync.push(now.task, "cartons", { order, carton, position, quantity });
    ui.sticker = null;
    signals.give("right");
  }

  function nextNumber(order) {
    let n = 2;
    while (now.task.cartons.some((one) => one.carton === tasks.numbered(now.task, order, n))) n += 1;
    return tasks.numbered(now.task, order, n);
  }

  function enterUnits(text) {
    const pick = now.task.current;
    const packed = tasks.packed(now.task, pick);
    const [least, most] = ui.entry === "full" ? [0, pick.quantity - packed] : [packed, pick.quantity];
    const units = /^\d+$/.test(text) ? Number(text) : NaN;
    if (!(least <= units && units <= most)) return complain(`Give a number from ${least} to ${most}.`);
    if (ui.entry === "full") {
      const full = { order: pick.order, position: pick.position, quantity: units, full: true };
      if (now.setup.stickers) ui.sticker = full;
      else startCarton(full, nextNumber(pick.order));
    } else if (now.setup.verification === "none" || (!units && (now.setup.verification === "barcode" || now.empty))) confirmPick(undefined, units);
    else ui.units = units;
    ui.entry = null;
  }

  function complete(leaving) {
    sync.push(now.task, "complete", { leaving });
    ui.wantsTask = !leaving;
  }

  const changeWork = (apply) => store.change((state) => apply(state.work[wave], state));
  const undo = () => now.task.last && sync.push(now.task, "undo", { position: now.task.last.position, order: now.task.last.order });
  const back = () => Object.assign(ui, { entry: null, sticker: null, list: false });

  function acknowledge() {
    const { lost, cancelled, warnings, picks, ended } = now.task;
    changeWork((work, state) => {
      if (lost) delete state.work[wave];
      else work.told.push(...(cancelled.length ? cancelled : warnings));
    });
    if (lost) loadSetup();
    else if (!picks.length && !ended) complete(false);
  }

  function giveBack() {
    if (!confirm("Give this task back? Put what you have picked for it back on the line.")) return;
    sync.push(now.task, "return", { reason: $("reason").value });
    $("reason").value = "";
    back();
  }

  // Unsent calls keep the name of the picker who made them.
  function signOut() {
    store.change((state) => Object.assign(state, { picker: "" }, !now.unsent && { work: {} }));
    ui.wantsTask = false;
  }

  // By screen: what a button or a command does there. `code` takes whatever is scanned or typed.
  const ACTIONS = {
    "sign-in": { code: signIn },
    ready: {
      go: () => (ui.wantsTask = now.setup.status === "picking"),
      "sign-out": signOut,
    },
    carton: {
      code: (code) => startCarton(now.sticker, checks.bare(code)),
      go: () => (now.sticker.full ? startCarton(now.sticker, nextNumber(now.sticker.order)) : changeWork((work) => work.plain.push(now.sticker.order))),
      undo: back,
    },
    pick: {
      code: confirmPick,
      go: () => now.asks === "none" && confirmPick(),
      short: () => (ui.entry = "short"),
      full: () => (ui.entry = "full"),
      barcode: () => (ui.entry = "barcode"),
      undo: () => (ui.units === undefined ? undo() : (ui.units = undefined)),
      list: () => (ui.list = true),
    },
    entry: {
      code: (code) => (ui.entry === "barcode" ? confirmPick(code) : enterUnits(checks.bare(code).replace(/^CMD/i, ""))),
      undo: back,
    },
    finish: { go: () => complete(false), stop: () => complete(true), undo, list: () => (ui.list = true) },
    notice: { go: acknowledge },
    list: {
      go: back,
      undo: back,
      "give-back": giveBack,
    },
  };

  function act(name, argument) {
    now = look();
    ui.message = ui.typed = "";
    const action = ACTIONS[now.screen]?.[name];
    if (action) action(argument);
    else if (name === "code") complain(`${argument} means nothing here.`);
    draw();
    getTask();
  }

  function enter(text) {
    const command = COMMANDS[checks.bare(text).toUpperCase()];
    if (command || !text) act(command ?? "go");
    else act("code", text);
  }

  function type(text) {
    ui.typed = text;
    draw();
  }

  document.addEventListener("click", ({ target }) => {
    const button = target.closest("button[data-do], button[data-key]");
    if (!button) return;
    button.blur(); // or a scanner's Enter would press it again
    const { key, do: name } = button.dataset;
    if (name === "enter") act("code", ui.typed);
    else if (name === "erase") type(ui.typed.slice(0, -1));
    else if (name) act(name);
    else if (now.screen === "pick" && ui.typed.length + 1 >= now.at.check.length) act("code", ui.typed + key);
    else type(ui.typed + key);
  });

  // A scanner types its code and then Enter or Tab, wherever the focus happens to be.
  document.addEventListener("keydown", (event) => {
    const { key, target } = event;
    if (target.matches("input:not([type=checkbox])") || event.metaKey) return;
    if (event.ctrlKey && !event.altKey) {
      if (key !== "]") return;
      type(`${ui.typed}\x1d`); // GS1's separator
    } else if (key.length === 1 && (key !== " " || ui.typed)) type(ui.typed + key);
    else if (key === "Backspace" || key === "Escape") type(key === "Escape" ? "" : ui.typed.slice(0, -1));
    else if (ui.typed ? key === "Enter" || key === "Tab" : key === "Enter" && target === document.body && !event.repeat) enter(ui.typed);
    else return;
    event.preventDefault();
  });

  document.addEventListener("submit", (event) => {
    event.preventDefault();
    const field = event.target.querySelector("input");
    const text = field.value.trim();
    field.value = "";
    field.blur();
    if (text) enter(text);
  });

  $("speech").addEventListener("change", ({ target }) => store.change((state) => (state.speech = target.checked)));
  addEventListener("storage", draw);
  sync.onchange = draw;
  sync.onrefusal = (refusal) => {
    complain(refusal.detail);
    loadSetup(); // the line's settings may have changed
  };
  setInterval(() => (now.setup ? getTask() : loadSetup()), 2000);
  // Browsers have service workers only on HTTPS and localhost.
  navigator.serviceWorker?.register(workerUrl).catch(() => {});
  draw();
  loadSetup();
  sync.flush();
}
