// A tick that turns a palette on, and a colour picker for each of its colours.

import { element } from "./dom.js";

const SUGGESTED = ["#1b1f3b", "#c8452d", "#f0a868", "#fbf1dc", "#4f8a9b", "#7a5c47", "#8fae6b"];
const STARTING_COUNT = 5;

const suggestion = (index) => SUGGESTED[index % SUGGESTED.length];

export function paletteControl({ low, high }, value, set) {
  const length = Math.min(Math.max(STARTING_COUNT, low), high);
  const colors = [...(value ?? Array.from({ length }, (_, index) => suggestion(index)))];
  const input = element("input", { type: "checkbox", checked: value !== null });
  const swatches = element("div", { className: "row swatches" });
  const add = element("button", { ariaLabel: "Add a colour" }, "+");
  const report = () => set(input.checked ? [...colors] : null);

  function swatch(color, index) {
    const name = `Colour ${index + 1}`;
    const picker = element("input", { type: "color", value: color, ariaLabel: name });
    const remove = element("button", { ariaLabel: `Remove ${name.toLowerCase()}` }, "×");
    remove.hidden = colors.length <= low;
    picker.oninput = () => {
      colors[index] = picker.value;
      report();
    };
    remove.onclick = () => splice(index, 1);
    return element("span", { className: "swatch" }, picker, remove);
  }

  function display() {
    swatches.hidden = !input.checked;
    add.hidden = colors.length >= high;
    swatches.replaceChildren(...colors.map(swatch), add);
  }

  function splice(index, removed, ...added) {
    colors.splice(index, removed, ...added);
    display();
    swatches.children[Math.min(index, colors.length - 1)].firstChild.focus();
    report();
  }

  add.onclick = () => splice(colors.length, 0, suggestion(colors.length));
  input.onchange = () => {
    display();
    report();
  };
  display();
  return { input, beside: [input], below: [swatches] };
}
