// What the page draws. Labels only ever become text nodes.

import { MAX_GAP_S } from "./signal.js";
import { UNKNOWN } from "./stream.js";

// As in har_tf/plots/style.py.
const PALETTE = "#2f6fb5 #1b9e8a #d9822b #8e6bbf #d1403a #6a994e #d1608f #8c6d4f #31a8d4 #b5a300".split(" ");
const GREY = "#8a94a3";
const SIGNAL_S = 6;
const PANELS = [
  { sensor: "acc", title: "acceleration, m/s²", least: 12 },
  { sensor: "gyro", title: "rotation, rad/s", least: 2 },
];

export const byId = (id) => document.getElementById(id);

export function formatDuration(seconds) {
  const whole = Math.round(seconds);
  return whole < 60 ? `${whole} s` : `${Math.floor(whole / 60)} min ${String(whole % 60).padStart(2, "0")} s`;
}

function element(tag, text, colour) {
  const node = document.createElement(tag);
  node.textContent = text;
  if (colour) node.style.setProperty("--colour", colour);
  return node;
}

/** A cleared context in CSS pixels, sharp on any screen. */
function surface(canvas) {
  const { clientWidth: width, clientHeight: height } = canvas;
  [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  return { pen, width, height };
}

/** One session's signal, current activity and timeline. */
export class Views {
  #spec;
  #current;
  #samples = [];
  #spans = [];
  #pending = new Set();

  constructor(spec) {
    this.#spec = spec;
    this.redraw();
  }

  redraw() {
    this.#soon(this.#drawSignal, this.#drawActivity, this.#drawTimeline);
  }

  addSample(sample) {
    if (sample.time < this.#samples.at(-1)?.time - MAX_GAP_S) this.#samples = [];
    this.#samples.push(sample);
    while (this.#samples[0].time < sample.time - SIGNAL_S) this.#samples.shift();
    this.#soon(this.#drawSignal);
  }

  /** A window speaks for the time since the one before it ended. */
  addPrediction(prediction) {
    const { label, index, start, end } = (this.#current = prediction);
    const last = this.#spans.at(-1);
    const seconds = index ? this.#spec.hop / this.#spec.rate_hz : end - start;
    const from = !last ? 0 : last.to + (index ? 0 : Math.max(0, start - last.end));
    if (index && last.label === label) Object.assign(last, { to: from + seconds, end });
    else this.#spans.push({ label, from, to: from + seconds, end });
    this.#soon(this.#drawActivity, this.#drawTimeline);
  }

  #soon(...drawings) {
    if (!this.#pending.size) {
      requestAnimationFrame(() => {
        for (const draw of this.#pending) draw.call(this);
        this.#pending.clear();
      });
    }
    for (const draw of drawings) this.#pending.add(draw);
  }

  #colour(label) {
    if (label === UNKNOWN) return GREY;
    const labels = this.#spec.labels.filter((each) => each !== UNKNOWN),
      index = labels.indexOf(label);
    return labels.length <= PALETTE.length ? PALETTE[index] : `hsl(${(330 * index) / labels.length} 55% 48%)`;
  }

  #drawActivity() {
    const current = this.#current;
    byId("activity").textContent = current?.label ?? "–";
    byId("activity").style.color = current ? this.#colour(current.label) : "";
    const rows = this.#spec.labels.map((label, index) => {
      const share = `${Math.round(100 * (current?.scores[index] ?? 0))}%`;
      const bar = element("div", "", this.#colour(label));
      bar.className = "bar";
      bar.style.setProperty("--share", share);
      return [element("span", label), bar, element("output", share)];
    });
    byId("scores").replaceChildren(...rows.flat());
  }

  #drawTimeline() {
    const { pen, width, height } = surface(byId("timeline"));
    const whole = this.#spans.at(-1)?.to,
      totals = new Map();
    for (const { label, from, to } of this.#spans) {
      pen.fillStyle = this.#colour(label);
      pen.fillRect((width * from) / whole, 0, (width * (to - from)) / whole + 0.5, height);
      totals.set(label, (totals.get(label) ?? 0) + to - from);
    }
    const item = ([label, seconds]) => element("li", `${label} ${formatDuration(seconds)}`, this.#colour(label));
    byId("totals").replaceChildren(...[...totals].map(item));
    byId("elapsed").textContent = whole ? formatDuration(whole) : "";
  }

  #drawSignal() {
    const { pen, width, height } = surface(byId("signal"));
    const style = getComputedStyle(document.body),
      now = this.#samples.at(-1)?.time,
      half = height / 4;
    const colours = [style.getPropertyValue("--ink"), "#3b82d0", GREY];
    PANELS.forEach(({ sensor, title, least }, panel) => {
      const names = [..."xyz"].map((axis) => `${sensor}_${axis}`);
      const samples = this.#samples.filter((sample) => names.every((name) => name in sample));
      const range = samples.reduce((most, s) => Math.max(most, ...names.map((name) => Math.abs(s[name]))), least);
      const top = 2 * half * panel;
      pen.fillStyle = style.getPropertyValue("--faint");
      pen.font = "11px system-ui, sans-serif";
      pen.fillText(`${title}  ±${Math.ceil(range)}`, 0, top + 10);
      names.forEach((name, axis) => {
        pen.strokeStyle = colours[axis];
        pen.beginPath();
        samples.forEach((sample, row) => {
          const x = width * (1 + (sample.time - now) / SIGNAL_S);
          const y = top + half + 6 - ((half - 8) * sample[name]) / Math.ceil(range);
          if (sample.time - samples[row - 1]?.time <= MAX_GAP_S) pen.lineTo(x, y);
          else pen.moveTo(x, y);
        });
        pen.stroke();
      });
    });
  }
}
