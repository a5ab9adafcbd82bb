// A task as its picker has worked it: the server's last word, and the calls that are still unsent.
const tasks = (() => {
  const keyOf = (pick) => `${pick.position} ${pick.order}`;

  function view(state, wave) {
    const work = state.work[wave];
    if (!work) return null;
    const task = work.task;
    const taken = new Map(task.confirmed.map((pick) => [keyOf(pick), pick.quantity]));
    const cartons = structuredClone(task.cartons);
    let ended = task.state !== "active";
    for (const call of [...work.refused, ...state.queue.filter((call) => call.task === task.id)]) {
      if (call.kind === "picks" && !call.wrong) taken.set(keyOf(call.body), call.body.quantity);
      if (call.kind === "undo") taken.delete(keyOf(call.body));
      if (call.kind === "cartons") startCarton(cartons, call.body, taken);
      if (call.kind === "complete" || call.kind === "return") ended = true;
    }
    const withUnits = (pick) => ({ ...pick, taken: taken.get(keyOf(pick)) });
    const picks = task.picks.map(withUnits);
    const putBack = task.put_back.map(withUnits);
    const unrecorded = new Set(work.refused.filter((call) => call.kind === "picks").map((call) => keyOf(call.body)));
    return {
      ...task,
      picks,
      cartons,
      ended,
      lost: work.lost,
      current: picks.find((pick) => pick.taken === undefined),
      last: picks.findLast((pick) => pick.taken !== undefined),
      held: [...picks, ...putBack].filter((pick) => pick.taken).map((pick) => ({ ...pick, unrecorded: unrecorded.has(keyOf(pick)) })),
      putBack: putBack.filter((pick) => pick.taken),
      cancelled: [...new Set(putBack.map((pick) => pick.order))].filter((order) => !work.told.includes(order)),
      warnings: task.put_back.length ? [] : task.warnings.filter((warning) => !work.told.includes(warning)),
      plain: work.plain,
    };
  }

  function startCarton(cartons, { order, carton, position, quantity }, taken) {
    const previous = cartons.findLast((one) => one.order === order);
    const used = quantity || [...taken].some(([key, units]) => units && key.endsWith(` ${order}`));
    if (quantity) previous.parts.push({ position, quantity });
    if (!used) cartons.splice(cartons.indexOf(previous), 1);
    cartons.push({ order, carton, parts: [] });
  }

  const cartonsOf = (task, order) => task.cartons.filter((one) => one.order === order);
  const letterOf = (task, order) => String.fromCharCode(65 + task.orders.indexOf(order));

  // The code that Pickweb gives an order's nth carton. The server numbers them in the same way.
  const numbered = (task, order, n) => `${task.wave}-${task.number}${letterOf(task, order)}-${n}`;

  // The units of this pick that went into cartons which are full.
  const packed = (task, pick) =>
    cartonsOf(task, pick.order)
      .flatMap((carton) => carton.parts)
      .reduce((units, part) => units + (part.position === pick.position ? part.quantity : 0), 0);

  // The first order that is still to get its sticker.
  const withoutSticker = (task) =>
    task.orders.find(
      (order) =>
        !task.plain.includes(order) &&
        task.picks.some((pick) => pick.order === order) &&
        task.picks.every((pick) => pick.order !== order || pick.taken === undefined) &&
        cartonsOf(task, order).at(-1).carton === numbered(task, order, 1),
    );

  return { view, keyOf, cartonsOf, letterOf, numbered, packed, withoutSticker };
})();
