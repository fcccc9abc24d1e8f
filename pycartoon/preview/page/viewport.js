// What part of the picture is in sight, and how large: fitted to the stage, or at 100% and panned.

import { byId, clamp, onDrag } from "./dom.js";

const KEY_STEP = 80;
const KEY_DIRECTIONS = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};
// A region reaches past what is in sight to multiples of this, so a small pan asks for nothing.
const REGION_GRID = 256;

const stage = byId("stage");
const frame = byId("frame");
const inCssPixels = (devicePixels) => `${devicePixels / devicePixelRatio}px`;

/** Lengths are in device pixels, which at 100% are the picture's. */
export class Viewport {
  #picture = null;
  #isLive = false;
  #centre = [0, 0];
  #size = [1, 1];
  #regions = new Map();

  constructor(onChange) {
    const update = () => {
      if (!this.#picture) return;
      this.#layOut();
      onChange();
    };
    const pan = (event, right, down) => {
      if (!this.isActual) return;
      event.preventDefault();
      this.#centre = [right, down].map((by, axis) => this.#centre[axis] + by * devicePixelRatio);
      update();
    };
    new ResizeObserver(update).observe(stage);
    byId("zoom").onchange = update;
    onDrag(frame, (event, right, down) => pan(event, -right, -down));
    frame.onwheel = (event) => event.ctrlKey || pan(event, event.deltaX, event.deltaY);
    frame.onkeydown = (event) => {
      const direction = KEY_DIRECTIONS[event.key];
      if (direction) pan(event, ...direction.map((sign) => sign * KEY_STEP));
    };
  }

  get isActual() {
    return !this.#isLive && byId("zoom").querySelector(":checked").value === "actual";
  }

  /** What to ask the server for. */
  get extent() {
    if (!this.isActual) return { side: Math.max(...this.#size) };
    const starts = this.#corner.map((at) => Math.floor(at / REGION_GRID) * REGION_GRID);
    const ends = this.#corner.map((at, axis) => {
      const end = Math.ceil((at + this.#size[axis]) / REGION_GRID) * REGION_GRID;
      return Math.min(end, this.#picture[axis]);
    });
    return { region: [...starts, ...ends] };
  }

  hold({ width, height }, isLive) {
    this.#picture = [width, height];
    this.#centre = [width / 2, height / 2];
    this.#isLive = byId("zoom").disabled = isLive;
    this.#layOut();
  }

  /** `image` shows that region of the picture, or with none, the whole. */
  place(image, region = [0, 0, ...this.#picture]) {
    this.#regions.set(image, region);
    const [left, top, right, bottom] = region;
    image.classList.toggle("whole", `${region}` === `0,0,${this.#picture}`);
    const [x, y] = this.isActual ? this.#corner : [0, 0];
    const [across, down] = this.#size.map((side, axis) =>
      this.isActual ? 1 : side / this.#picture[axis],
    );
    Object.assign(image.style, {
      left: inCssPixels((left - x) * across),
      top: inCssPixels((top - y) * down),
      width: inCssPixels((right - left) * across),
      height: inCssPixels((bottom - top) * down),
    });
  }

  get #corner() {
    return this.#centre.map((at, axis) => Math.round(at - this.#size[axis] / 2));
  }

  #layOut() {
    const room = [stage.clientWidth, stage.clientHeight].map((side) =>
      Math.max(Math.floor(side * devicePixelRatio), 1),
    );
    const mostZoom = this.#isLive ? Infinity : devicePixelRatio;
    const fit = Math.min(mostZoom, ...room.map((side, axis) => side / this.#picture[axis]));
    this.#size = this.#picture.map((side, axis) =>
      this.isActual ? Math.min(side, room[axis]) : Math.max(Math.round(side * fit), 1),
    );
    this.#centre = this.#centre.map((at, axis) =>
      clamp(at, this.#size[axis] / 2, this.#picture[axis] - this.#size[axis] / 2),
    );
    const [width, height] = this.#size.map(inCssPixels);
    // The frame starts on a whole pixel of the screen, or the picture would be blurred.
    const { x, y } = stage.getBoundingClientRect();
    const [left, top] = [x, y].map((start, axis) => {
      const margin = (room[axis] - this.#size[axis]) >> 1;
      return inCssPixels(margin - ((start * devicePixelRatio) % 1));
    });
    Object.assign(frame.style, { left, top, width, height });
    frame.classList.toggle("actual", this.isActual);
    frame.classList.toggle("live", this.#isLive);
    frame.tabIndex = this.isActual ? 0 : -1;
    for (const [image, region] of this.#regions) this.place(image, region);
  }
}
