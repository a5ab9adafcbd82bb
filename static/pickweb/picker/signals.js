// Right and wrong differ in sound, buzz and colour, so that noise or gloves hide neither.
const signals = (() => {
  const TONES = { right: [[1320, 0.09]], wrong: [[220, 0.22], [165, 0.35]] }; // hertz, seconds
  const BUZZES = { right: [40], wrong: [250, 100, 250] };
  let audio, said;

  function give(kind) {
    audio ??= new AudioContext();
    let at = audio.currentTime;
    for (const [frequency, seconds] of TONES[kind]) {
      const tone = new OscillatorNode(audio, { frequency, type: kind === "right" ? "sine" : "square" });
      tone.connect(new GainNode(audio, { gain: 0.3 })).connect(audio.destination);
      tone.start(at);
      tone.stop((at += seconds));
    }
    if (navigator.userActivation?.hasBeenActive) navigator.vibrate?.(BUZZES[kind]);
    const colour = getComputedStyle(document.body).getPropertyValue(`--${kind}`);
    document.body.animate([{ boxShadow: `inset 0 0 0 1rem ${colour}` }, { boxShadow: "none" }], 600);
  }

  function say(text) {
    if (text === said || !store.read().speech || !window.speechSynthesis) return;
    speechSynthesis.cancel();
    speechSynthesis.speak(Object.assign(new SpeechSynthesisUtterance((said = text)), { lang: "en-GB" }));
  }

  return { give, say };
})();
