// Samples to windows, and probabilities to a smoothed label: the counterpart of har_tf.inference.Stream.

import { GravityFilter, MAX_GAP_S, Resampler } from "./signal.js";

export const UNKNOWN = "unknown"; // the last class of a model trained with --unknown

const UNCHANGED = { push: (time, row) => [row], finish: () => [] };

/** The sensor channels that a model's channels are, or are derived from. */
export function sourcesOf(spec) {
  return spec.channels.map(({ name }) => name.replace(/^(linear_acc|gravity)_/, "acc_"));
}

/** Cuts windows from samples like {time, acc_x, ...}, with `time` in seconds. No window spans a gap. */
export class Windower {
  #spec;
  #sources;
  #even;
  #stretch;
  #latest;

  /** With `even`, the samples are at the model's rate already, and are taken as they are. */
  constructor(spec, even = false) {
    this.#spec = spec;
    this.#even = even;
    this.#sources = sourcesOf(spec);
  }

  /** The windows that this sample completes: {start, end, index (within its stretch), values}. */
  push(sample) {
    const step = sample.time - this.#latest;
    if (this.#stretch && step <= 0 && step >= -MAX_GAP_S) return [];
    const windows = Math.abs(step) > MAX_GAP_S ? this.flush() : [];
    const row = this.#sources.map((name) => Math.fround(sample[name]));
    this.#latest = sample.time;
    if (this.#stretch) return this.#cut(this.#stretch.resampler.push(sample.time, row));
    this.#stretch = {
      origin: sample.time,
      resampler: this.#even ? UNCHANGED : new Resampler(this.#spec.rate_hz, sample.time, row),
      filters: row.map(() => new GravityFilter(this.#spec.rate_hz)),
      rows: [],
      count: 0,
    };
    return this.#even ? [...windows, ...this.#cut([row])] : windows;
  }

  /** Ends the stretch, and gives any window that the resampler was holding back. */
  flush() {
    const windows = this.#stretch ? this.#cut(this.#stretch.resampler.finish()) : [];
    this.#stretch = undefined;
    return windows;
  }

  #cut(rows) {
    const { window, hop, rate_hz: rateHz } = this.#spec,
      stretch = this.#stretch,
      windows = [];
    for (const row of rows) {
      stretch.rows.push(row.map((value, column) => this.#derive(value, column)));
      if (stretch.rows.length > window) stretch.rows.shift();
      const first = ++stretch.count - window;
      if (first < 0 || first % hop) continue;
      const start = stretch.origin + first / rateHz;
      const values = Float32Array.from(stretch.rows.flat());
      windows.push({ start, end: start + window / rateHz, index: first / hop, values });
    }
    return windows;
  }

  #derive(value, column) {
    const { name } = this.#spec.channels[column];
    if (name === this.#sources[column]) return value;
    const gravity = this.#stretch.filters[column].push(value);
    return name.startsWith("gravity") ? gravity : value - gravity;
  }
}

/** Averages each window's probabilities with those just before it in the same stretch. */
export class Smoother {
  #labels;
  #length;
  #recent = [];

  constructor({ labels, window, hop, gestures }) {
    this.#labels = labels;
    // A gesture shows in only a few windows, which a whole window's length of neighbours would outvote.
    this.#length = 1 + (gestures?.length ? 1 : Math.max(2, Math.floor(window / hop)));
  }

  push(index, probabilities) {
    const recent = (this.#recent = [...(index ? this.#recent : []), probabilities].slice(-this.#length));
    const scores = this.#labels.map((_, label) => recent.reduce((sum, row) => sum + row[label], 0) / recent.length);
    const confidence = Math.max(...scores);
    return { label: this.#labels[scores.indexOf(confidence)], confidence, scores };
  }
}
