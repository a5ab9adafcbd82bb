// Plays a simulation's replay: each picker's distance and state, frame by frame.
{
  const SVG = "http://www.w3.org/2000/svg";
  const LOOKS = { away: "away", walking: "", picking: "working", packing: "working", passing: "" };

  const clockText = (seconds) => {
    const two = (value) => String(Math.floor(value) % 60).padStart(2, "0");
    return `${Math.floor(seconds / 3600)}:${two(seconds / 60)}:${two(seconds)}`;
  };

  const between = (from, to, share) => from + (to - from) * share;

  const onLane = (lane, laps) => {
    const along = (laps % 1) * lane.length;
    const [from, to] = [lane[Math.floor(along)], lane[Math.ceil(along) % lane.length]];
    return from.map((start, axis) => between(start, to[axis], along % 1));
  };

  const addDot = (group, number) => {
    const dot = group.appendChild(document.createElementNS(SVG, "g"));
    dot.appendChild(document.createElementNS(SVG, "circle")).setAttribute("r", 9);
    dot.appendChild(document.createElementNS(SVG, "text")).textContent = number;
    return dot;
  };

  // Returns the function that shows this scenario at a given time.
  const drawerFor = (figure, replay) => {
    const scenario = replay.scenarios[figure.dataset.scenario];
    const dots = scenario.pickers.map((_, index) => addDot(figure.querySelector(".pickers"), index + 1));
    const lastFrame = scenario.orders_done.length - 1;
    return (seconds) => {
      const over = seconds >= scenario.seconds;
      const exact = over ? lastFrame : Math.min(seconds / replay.frame_seconds, lastFrame);
      const frame = Math.floor(exact);
      let cycles = 0;
      scenario.pickers.forEach(({ tenths, states }, index) => {
        const laps = between(tenths[frame], tenths[Math.ceil(exact)], exact % 1) / 10 / scenario.positions;
        cycles += laps;
        dots[index].setAttribute("transform", `translate(${onLane(replay.lane, laps)})`);
        dots[index].setAttribute("class", `picker ${LOOKS[replay.states[states[frame]]] ?? "held"}`);
      });
      const count = (value) => value.toLocaleString("en-GB");
      figure.querySelector(".tally").textContent = over
        ? `Done at ${clockText(scenario.seconds)}`
        : `${count(scenario.orders_done[frame])} of ${count(scenario.orders)} orders`;
      figure.querySelector(".walked").textContent = `${count(Math.round(cycles))} cycles walked`;
    };
  };

  const setUp = async (section) => {
    const replay = await (await fetch(section.dataset.url)).json();
    const figures = [...section.querySelectorAll("[data-scenario]")];
    const drawers = figures.map((figure) => drawerFor(figure, replay));
    const end = Math.max(...figures.map((figure) => replay.scenarios[figure.dataset.scenario].seconds));
    const [play, speed, time, clock] = ["play", "speed", "time", "clock"].map((name) =>
      section.querySelector(`[name=${name}]`),
    );
    let now = 0;
    let animation = null;

    const show = (seconds) => {
      time.value = now = Math.min(seconds, end);
      time.ariaValueText = clock.textContent = clockText(now);
      drawers.forEach((draw) => draw(now));
    };
    const pause = () => {
      cancelAnimationFrame(animation);
      animation = null;
      play.textContent = "Play";
    };
    const advance = (before) => {
      animation = requestAnimationFrame((stamp) => {
        show(now + ((stamp - (before ?? stamp)) / 1000) * speed.value);
        if (now < end && section.isConnected) advance(stamp);
        else pause();
      });
    };

    play.addEventListener("click", () => {
      if (animation !== null) return pause();
      if (now >= end) show(0);
      play.textContent = "Pause";
      advance();
    });
    time.addEventListener("input", () => show(Number(time.value)));
    time.max = end;
    play.disabled = time.disabled = false;
    show(0);
  };

  const setUpNew = () => {
    const section = document.getElementById("replay");
    if (section) section.ready ??= setUp(section);
  };

  setUpNew();
  document.addEventListener("htmx:load", setUpNew);
}
