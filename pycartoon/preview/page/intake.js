// The ways a photo comes in: picked, dropped or pasted.

import { byId } from "./dom.js";
import { start, uploadLimit } from "./server.js";

export function onPhotoFile(open) {
  const picker = byId("file");
  const markDropping = (isOver) => document.body.classList.toggle("dropping", isOver);

  function take(event, [file]) {
    if (!file) return;
    event.preventDefault();
    open(file);
  }

  byId("hint").textContent = `Drop or paste a photo here, of up to ${uploadLimit}.`;
  byId("open").onclick = () => picker.click();
  picker.accept = ["image/*", ...start.suffixes].join();
  picker.onchange = (event) => {
    take(event, picker.files);
    picker.value = ""; // so that the same file can be picked again
  };
  document.onpaste = (event) => take(event, event.clipboardData.files);
  document.ondragover = (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    markDropping(true);
  };
  document.ondragleave = (event) => event.relatedTarget || markDropping(false);
  document.ondrop = (event) => {
    markDropping(false);
    take(event, event.dataTransfer.files);
  };
}
