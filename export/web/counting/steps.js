// Counting steps in the pretrained model's windows: the counterpart of har_tf/inference/counting/steps.py.

import { footfalls, RATE_HZ, WINDOW } from "./footfalls.js";
import { sum } from "./numbers.js";

/** @typedef {{time: number, duration: number, sure: boolean}} Step */

const LABELS = ["still", "walking", "upstairs", "downstairs", "running", "other"]; // those of `anywhere`
const GAITS = ["walking", "upstairs", "downstairs", "running"];
const HOP = 32;
const FIRST = 28;
const STOP = 64;
const POSSIBLE = 0.35;
const SURE = 0.8;
const SURE_REGULARITY = 0.4;
const LEAST_SURE_STEPS = 6;
const SAME_STEP = 0.6;
const LONGEST_PAUSE_S = 1.5;
const CADENCE_STEPS = 10;

export class StepCounter {
  #finished = 0;
  /** @type {number[]} The steps of the walk under way. */
  #times = [];
  #sure = 0;
  /** @type {Step[]} The latest window's last steps, which count only if no window follows. */
  #tail = [];
  /** When the next window of this stretch starts. */
  #next = NaN;
  #latestTime = -Infinity;

  /** A step that has been counted is never taken back. */
  get total() {
    return this.#finished + (this.#sure >= LEAST_SURE_STEPS ? this.#times.length : 0);
  }

  /** Steps a minute over the last few, or 0 when nobody is walking. */
  get cadence() {
    const times = this.#times.slice(-CADENCE_STEPS);
    const last = times[times.length - 1];
    const judgedUntil = this.#next + (STOP - HOP) / RATE_HZ;
    if (this.#sure < LEAST_SURE_STEPS || judgedUntil - last > LONGEST_PAUSE_S) return 0;
    return (60 * (times.length - 1)) / (last - times[0]);
  }

  /** Tells how far the samples go, so that `flush` can count on past the last window. @param {{time: number}} sample */
  push({ time }) {
    this.#latestTime = time;
  }

  /**
   * Takes the next window of `anywhere`, with its unsmoothed probabilities.
   * @param {{start: number, values: ArrayLike<number>, probabilities: ArrayLike<number>}} window
   */
  pushWindow({ start, values, probabilities }) {
    const opens = !(Math.abs(start - this.#next) <= 0.5 / RATE_HZ);
    if (opens) this.#endStretch(-Infinity);
    [this.#next, this.#tail] = [start + HOP / RATE_HZ, []];
    const gait = sum(GAITS.map((label) => probabilities[LABELS.indexOf(label)]));
    if (gait <= POSSIBLE) return;
    const { peaks, duration, regularity } = footfalls(values, probabilities[LABELS.indexOf("running")] / gait);
    for (const at of peaks) {
      const step = { time: start + at / RATE_HZ, duration, sure: gait > SURE && regularity > SURE_REGULARITY };
      if (at >= STOP) this.#tail.push(step);
      else if (at >= FIRST || opens) this.#add(step);
    }
  }

  /** Ends the stretch, once its windows are in. Later windows add to the same total. */
  flush() {
    this.#endStretch(Math.min(this.#latestTime, this.#next + WINDOW / RATE_HZ));
  }

  /** A walk that lasts to the end of the last window goes on at its pace until `end`. @param {number} end */
  #endStretch(end) {
    for (const step of this.#tail) this.#add(step);
    const step = this.#tail.at(-1);
    if (step && this.#lastStep + 1.5 * step.duration > this.#next + (WINDOW - HOP) / RATE_HZ) {
      while (this.#lastStep + step.duration < end) this.#add({ ...step, time: this.#lastStep + step.duration });
    }
    [this.#tail, this.#next] = [[], NaN];
    this.#endWalk();
  }

  get #lastStep() {
    return this.#times.at(-1) ?? -Infinity;
  }

  /** @param {Step} step */
  #add({ time, duration, sure }) {
    const since = time - this.#lastStep;
    if (since < SAME_STEP * duration) return;
    if (since > LONGEST_PAUSE_S) this.#endWalk();
    this.#times.push(time);
    this.#sure += Number(sure);
  }

  #endWalk() {
    [this.#finished, this.#times, this.#sure] = [this.total, [], 0];
  }
}
