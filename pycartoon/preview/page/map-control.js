// An option whose value is a picture. It is uploaded, and the value is its key.

import { element, titled } from "./dom.js";
import { showError, working } from "./feedback.js";
import { start, upload } from "./server.js";

const namesByKey = new Map(start.maps.map(({ key, name }) => [key, name]));

export function mapControl(option, value, set, style) {
  const name = titled(option.name);
  const picker = element("input", { type: "file", hidden: true, accept: start.suffixes.join() });
  const input = element("button", { onclick: () => picker.click() }, "Choose…");
  const chosen = element("span", { className: "chosen" });
  const remove = element("button", { className: "quiet", ariaLabel: `Remove ${name}` }, "Remove");
  const current = element("div", { className: "row spread" }, chosen, remove);

  function display(key) {
    current.hidden = key === null;
    chosen.textContent = namesByKey.get(key) ?? "";
  }

  function choose(key) {
    display(key);
    input.focus();
    set(key);
  }

  picker.onchange = () => {
    const [file] = picker.files;
    picker.value = "";
    if (!file) return;
    working(`Reading ${file.name}…`, upload(file, `${style} ${option.name}`)).then((about) => {
      namesByKey.set(about.key, about.name);
      choose(about.key);
    }, showError);
  };
  remove.onclick = () => choose(null);
  input.ariaLabel = `${name}: choose a picture`;
  display(value);
  return { input, beside: [input, picker], below: [current] };
}
