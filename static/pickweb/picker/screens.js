// Fills in the page's screens. Each returns what a voice would say of it.
const screens = (() => {
  const $ = (id) => document.getElementById(id);
  const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

  function fill(texts) {
    for (const [id, text] of Object.entries(texts)) {
      $(id).textContent = text || "";
      $(id).hidden = !text;
    }
  }

  function list(id, rows) {
    const items = rows.map(([text, className = ""]) => Object.assign(document.createElement("li"), { textContent: text, className }));
    $(id).replaceChildren(...items);
  }

  const place = (pick) => pick.label ?? `${pick.position}`;
  const unitsAt = (pick) => `${pick.taken} of ${pick.sku} at position ${place(pick)}`;
  const cartonName = (task, order) => (task.orders.length > 1 ? `Carton ${tasks.letterOf(task, order)}: ${order}` : `Order ${order}`);

  return {
    "sign-in"({ setup }) {
      fill({ "sign-in-title": setup.badges_required ? "Scan your badge" : "Who is picking?", "name-label": setup.badges_required ? "Badge code" : "Your name or badge" });
      return $("sign-in-title").textContent;
    },

    ready({ setup, ui, unsent }) {
      const [title, detail] =
        setup.status === "done" ? [setup.closed_early ? "The wave was closed early" : "The wave is finished", setup.reason]
        : setup.status !== "picking" ? ["This wave is not released"]
        : ui.wantsTask && sync.trouble ? ["Waiting for the Wi-Fi", unsent ? "Your picks are safe on this device. The next task comes when they are sent." : ""]
        : ui.wantsTask ? ["Getting a task"]
        : ui.noneLeft ? ["No task is left", "The last ones are with other pickers. One may still come back."]
        : ["Ready to pick?"];
      fill({ "ready-title": title, "ready-detail": detail, "get-task": setup.status === "picking" && !ui.wantsTask && (ui.noneLeft ? "Ask again" : "Get a task") });
      return title;
    },

    carton({ task, sticker }) {
      fill({ "carton-for": cartonName(task, sticker.order), "carton-title": sticker.full ? "Scan the new carton's sticker" : "Scan the carton's sticker" });
      $("carton-for").className = `carton ${tasks.letterOf(task, sticker.order)}`;
      $("keep-carton").hidden = !sticker.full;
      return `${$("carton-title").textContent}, ${$("carton-for").textContent}`;
    },

    pick({ task, ui, at, asks, units, empty }) {
      const pick = task.current;
      const packed = tasks.packed(task, pick);
      const open = task.picks.filter((one) => one.taken === undefined);
      const notes = [empty && "Out of stock", packed && `${packed} more in the full carton`, units < pick.quantity && `${pick.quantity - units} short`];
      fill({
        position: place(pick),
        sku: pick.sku,
        looks: [at.colour, at.size].filter(Boolean).join(", "),
        units: `${Math.max(0, units - packed)}`,
        "units-note": notes.filter(Boolean).join(", "),
        into: cartonName(task, pick.order),
        sticker: tasks.cartonsOf(task, pick.order).at(-1).carton,
        ahead: `${task.picks.length - open.length + 1} of ${task.picks.length}. ${open[1] ? `Next: position ${place(open[1])}` : "This is the last pick"}`,
        asks: { position: "Check digits", barcode: "Scan the barcode" }[asks],
      });
      $("pick").style.setProperty("--letters", place(pick).length + $("units").textContent.length);
      $("into").className = `carton ${tasks.letterOf(task, pick.order)}`;
      $("swatch").hidden = !CSS.supports("color", ($("swatch").style.background = at.swatch)) || at.swatch === "transparent";
      fill({ confirm: asks === "none" && (units ? "Confirm" : "Skip it") });
      $("type-barcode").hidden = asks !== "barcode";
      $("undo").disabled = !task.last && ui.units === undefined;
      const carton = task.orders.length > 1 ? `, carton ${tasks.letterOf(task, pick.order)}` : "";
      return `Position ${place(pick)}, take ${$("units").textContent}${carton}`;
    },

    entry({ task, ui }) {
      const pick = task.current;
      const titles = {
        short: `How many of the ${pick.quantity} did you get?`,
        full: "How many of these went into the full carton?",
        barcode: "Type the barcode",
      };
      fill({ "entry-title": titles[ui.entry], "entry-for": `${pick.sku} at position ${place(pick)}` });
      $("letters").hidden = ui.entry !== "barcode";
      return titles[ui.entry];
    },

    finish({ task }) {
      const short = task.picks.reduce((units, pick) => units + pick.quantity - pick.taken, 0);
      fill({ "finish-detail": `${counted(task.picks.length, "pick")}${short ? `, ${counted(short, "unit")} short` : ""}` });
      list("finish-cartons", task.cartons.filter((one) => task.picks.some((pick) => pick.order === one.order)).map((one) => [`${cartonName(task, one.order)}, in ${one.carton}`]));
      $("finish").querySelector("[data-do=undo]").hidden = !task.last;
      return "All picked";
    },

    notice({ task }) {
      const cancelled = task.putBack.filter((pick) => task.cancelled.includes(pick.order));
      const [title, detail, rows] =
        task.lost ? ["This task is no longer yours", task.lost, task.held.map((pick) => [unitsAt(pick) + (pick.unrecorded ? " (not recorded)" : "")])]
        : task.cancelled.length ? [`Order ${task.cancelled.join(" and ")} is cancelled`, cancelled.length ? "Put these back on the line:" : "There is nothing to put back.", cancelled.map((pick) => [unitsAt(pick)])]
        : ["Take note", task.warnings.join(" "), []];
      fill({ "notice-title": title, "notice-detail": detail });
      list("notice-list", rows);
      return `${title}. ${detail}`;
    },

    list({ task, state }) {
      fill({ "list-title": `Order ${task.orders.join(" + ")}` });
      const letter = (pick) => (task.orders.length > 1 ? `, carton ${tasks.letterOf(task, pick.order)}` : "");
      const units = (pick) => (pick.taken < pick.quantity ? `${pick.taken} of ${pick.quantity}` : pick.quantity);
      list("picks", task.picks.map((pick) => [`${place(pick)}: ${units(pick)} × ${pick.sku}${letter(pick)}`, pick.taken === undefined ? "" : "done"]));
      $("speech").checked = state.speech;
      return "";
    },
  };
})();
