// A slider with a box for the exact value, and a tick for each word that may stand in its place.

import { clamp, element, titled } from "./dom.js";

const WIDEST_EVEN_SPAN = 64;
const CURVE_STEPS = 200;
const FEWEST_STEPS = 50;

/** A wide range is spread logarithmically, or its useful values would crowd at one end. */
function trackFor({ kind, low, high }, allowed) {
  const span = high - low;
  if (span <= WIDEST_EVEN_SPAN) {
    const fraction = 10 ** Math.floor(Math.log10(span / FEWEST_STEPS));
    const step = { integer: 1, odd: 2 }[kind] ?? Number(fraction.toPrecision(1));
    return { range: { min: low, max: high, step }, valueAt: allowed, placeOf: (value) => value };
  }
  const rate = Math.log1p(span) / CURVE_STEPS;
  return {
    range: { min: 0, max: CURVE_STEPS, step: 1 },
    valueAt: (place) => allowed(Number((low + Math.expm1(place * rate)).toPrecision(3))),
    placeOf: (value) => Math.log1p(value - low) / rate,
  };
}

export function numberControl(option, value, set) {
  const { kind, low, high } = option;
  const name = titled(option.name);
  const rounding = { integer: Math.round, odd: (number) => 2 * Math.floor(number / 2) + 1 };
  const allowed = (number) => clamp((rounding[kind] ?? Number)(number), low, high);
  const track = trackFor(option, allowed);
  const input = element("input", { type: "range", ...track.range });
  const box = element("input", { type: "number", min: low, max: high, ariaLabel: `${name} value` });
  box.step = kind === "number" ? "any" : track.range.step;
  const standIns = [...option.words, ...(option.default === null ? [null] : [])];
  const ticks = standIns.map((word) => {
    const tick = element("input", { type: "checkbox", ariaLabel: `${name}: ${word ?? "auto"}` });
    tick.onchange = () => choose(tick.checked ? word : lastNumber);
    return tick;
  });
  const resting = option.default ?? track.valueAt((track.range.min + track.range.max) / 2);
  let lastNumber = typeof resting === "number" ? resting : low;

  function display(isSliding) {
    const isNumber = typeof value === "number";
    if (isNumber) lastNumber = value;
    if (!isSliding) input.value = track.placeOf(lastNumber);
    box.value = isNumber ? Number(value.toPrecision(kind === "number" ? 4 : 15)) : "";
    box.placeholder = isNumber ? "" : "–";
    input.ariaValueText = isNumber ? box.value : (value ?? "auto");
    input.classList.toggle("overruled", !isNumber);
    ticks.forEach((tick, index) => (tick.checked = value === standIns[index]));
  }

  function choose(chosen, isSliding = false) {
    value = chosen;
    display(isSliding);
    set(value);
  }

  input.oninput = () => choose(track.valueAt(input.valueAsNumber), true);
  box.onchange = () => (box.value === "" ? display() : choose(allowed(box.valueAsNumber)));
  display();
  const words = ticks.map((tick, index) =>
    element("label", { className: "word" }, tick, standIns[index] ?? "auto"),
  );
  return { input, beside: [...words, box], below: [input] };
}
