// What the device keeps, so that a reload or a flat battery loses nothing.
const store = (() => {
  const KEY = "pickweb.picker";
  const newId = () => crypto.getRandomValues(new Uint32Array(2)).join("-");

  // `work` holds, for each wave, the task as the server last gave it. `queue` holds the calls that
  // it has not answered yet, oldest first. What the page shows is the one plus the other.
  const read = () => ({ picker: "", queue: [], work: {}, setup: null, speech: false, ...JSON.parse(localStorage.getItem(KEY)) });

  // Each change starts from what is stored, since another tab may have changed it.
  function change(apply) {
    const state = read();
    apply(state);
    localStorage.setItem(KEY, JSON.stringify(state));
  }

  change((state) => (state.device ??= newId()));
  return { read, change, newId };
})();
