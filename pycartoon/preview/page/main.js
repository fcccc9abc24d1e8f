// What is chosen, and keeping every part of the page in step with it.

import { Camera } from "./camera.js";
import { lookOf, showControls } from "./controls.js";
import { byId } from "./dom.js";
import { offerExport } from "./export.js";
import { clearMessage, showNotice, working } from "./feedback.js";
import { onPhotoFile } from "./intake.js";
import { Newest } from "./newest.js";
import { start, upload } from "./server.js";
import { Strip } from "./strip.js";
import { Viewer } from "./viewer.js";

const valuesByStyle = new Map(start.styles.map((each) => [each, { ...each.start }]));
const lookFor = (each) => lookOf(each, valuesByStyle.get(each));
const styleNamed = (name) => start.styles.find((each) => each.name === name);
let style = styleNamed(start.style);
let photo = start.photo;

const opening = new Newest();
const strip = new Strip(start.styles, style.name, (name) => chooseStyle(styleNamed(name)));
const viewer = new Viewer((question, blob) => strip.offer(question, blob));
const camera = new Camera(() => lookFor(style), showCameraFrame, refresh);

function showSubject({ name, width, height }) {
  byId("photo-name").textContent = name;
  byId("photo-size").textContent = `${width} × ${height}`;
}

function showCameraFrame(blob, size) {
  viewer.showLive(blob, size);
  showSubject({ name: "Camera", ...size });
}

function refresh() {
  clearMessage();
  byId("camera").textContent = camera.isOn ? "Stop camera" : "Camera";
  byId("snapshot").hidden = !camera.isOn;
  byId("export").disabled = camera.isOn;
  if (!camera.isOn) {
    showSubject(photo);
    viewer.show(photo, lookFor(style));
    strip.refresh(photo, [style, ...start.styles].map(lookFor), () => viewer.idle);
  }
  offerExport(photo, lookFor(style), style.formats);
}

function chooseStyle(chosen) {
  style = chosen;
  showControls(style, valuesByStyle.get(style), refresh);
  refresh();
}

function announcePhoto() {
  document.title = `${photo.name} – pycartoon`;
  if (photo.notices.length) showNotice(`${photo.name}: ${photo.notices.join("; ")}`);
}

function openFile(file) {
  opening.abandon();
  opening.run(async (signal) => {
    photo = await working(`Opening ${file.name}…`, upload(file, "photo", signal));
    camera.stop();
    refresh();
    announcePhoto();
  });
}

onPhotoFile(openFile);
byId("camera").onclick = () => (camera.isOn ? camera.stop() : camera.start());
byId("snapshot").onclick = async () => {
  const file = await camera.snapshot();
  if (!file) return;
  byId("camera").focus();
  openFile(file);
};
byId("reset").onclick = () => {
  valuesByStyle.set(style, { ...style.start });
  chooseStyle(style);
};

chooseStyle(style);
announcePhoto();
