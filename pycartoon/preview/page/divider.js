// The line between before and after.

import { byId, clamp, onDrag } from "./dom.js";

const STARTING_PERCENT = 33;
const KEY_STEPS = { ArrowLeft: -2, ArrowDown: -2, ArrowRight: 2, ArrowUp: 2, Home: -100, End: 100 };

const divider = byId("divider");
const frame = byId("frame");
let percent;

function moveTo(wanted) {
  percent = clamp(wanted, 0, 100);
  frame.style.setProperty("--split", `${percent}%`);
  divider.setAttribute("aria-valuenow", Math.round(percent));
}

onDrag(divider, (event) => {
  const { left, width } = frame.getBoundingClientRect();
  moveTo((100 * (event.clientX - left)) / width);
});

divider.onkeydown = (event) => {
  if (!(event.key in KEY_STEPS)) return;
  event.preventDefault();
  event.stopPropagation();
  moveTo(percent + KEY_STEPS[event.key]);
};

moveTo(STARTING_PERCENT);
