// CSV in and out: recording labelled takes for `har-tf train`, and reading a table to replay.

import { MAX_GAP_S } from "./signal.js";

const CHANNELS = ["acc_x", "acc_y", "acc_z", "gyro_x", "gyro_y", "gyro_z"];
const CONVERT = "`har-tf web --replay FILE` converts any app's export.";

export class Recorder {
  #takes = [];
  #take;

  get recording() {
    return this.#take !== undefined;
  }

  get summary() {
    const seconds = this.#takes.reduce((sum, { samples }) => sum + samples.at(-1).time - samples[0].time, 0);
    return { takes: this.#takes.length, seconds };
  }

  start(label, subject, trimS) {
    if (!label) throw new Error("Name the activity before recording.");
    if ([label, subject].some((text) => /^[=+\-@]/.test(text))) {
      throw new Error("A spreadsheet would take that name for a formula; start it with a letter or digit.");
    }
    this.#take = { label, subject, trimS, samples: [] };
  }

  push(sample) {
    if ("acc_x" in sample) this.#take?.samples.push(sample);
  }

  /** Whether anything was left of the take once trimmed. */
  stop() {
    const take = this.#take,
      all = take.samples;
    this.#take = undefined;
    take.samples = all.filter(({ time }) => time >= all[0].time + take.trimS && time <= all.at(-1).time - take.trimS);
    if (take.samples.length > 1) this.#takes.push(take);
    return take.samples.length > 1;
  }

  csv() {
    const channels = CHANNELS.filter((name) => this.#takes.some(({ samples }) => samples.some((s) => name in s)));
    const quoted = (text) => (/[",;\t]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
    const origin = this.#takes[0].samples[0].time;
    const rows = this.#takes.flatMap(({ label, subject, samples }) =>
      samples.map((sample) => [
        (sample.time - origin).toFixed(4),
        ...channels.map((name) => sample[name]?.toFixed(5)),
        quoted(label),
        quoted(subject),
      ]),
    );
    return [["time_s", ...channels, "label", "subject"], ...rows].join("\n") + "\n";
  }
}

/** A table's samples, how many rows were unreadable, and whether it is evenly spaced at the model's rate. */
export function parseTable(text, needed, modelHz) {
  const [head = "", ...lines] = text.split(/[\r\n]+/).filter((line) => line.trim());
  const separator = [";", "\t"].find((mark) => head.includes(mark)) ?? ",";
  const outsideQuotes = new RegExp(`${separator}(?=(?:[^"]*"[^"]*")*[^"]*$)`);
  const cells = (line) =>
    line.split(line.includes('"') ? outsideQuotes : separator).map((cell) => cell.replaceAll('"', "").trim());
  const names = cells(head.toLowerCase()).map((name) => (name === "time_s" ? "time" : name));
  const missing = ["time", ...new Set(needed)].filter((name) => !names.includes(name));
  if (missing.length)
    throw new Error(`The file has no column ${missing.join(", ").replace("time", "time_s")}. ${CONVERT}`);

  const columns = ["time", "segment", ...CHANNELS]
    .map((name) => [name, names.indexOf(name)])
    .filter(([, at]) => at >= 0);
  const number = (cell) => (cell ? Number(cell.replace(",", ".").replace("−", "-")) : NaN);
  const samples = lines
    .map(cells)
    .map((row) =>
      Object.fromEntries(columns.map(([name, at]) => [name, number(row[at])]).filter(([, v]) => isFinite(v))),
    )
    .filter((sample) => ["time", ...needed].every((name) => name in sample));
  checkSignal(samples, modelHz);
  const onBeat = (step) => Math.abs(step * modelHz - 1) < 1e-3 || Math.abs(step) > MAX_GAP_S;
  const even = samples
    .slice(1)
    .every((s, row) => s.segment !== samples[row].segment || onBeat(s.time - samples[row].time));
  return { samples, dropped: lines.length - samples.length, even };
}

function checkSignal(samples, modelHz) {
  const median = (values) => Float64Array.from(values).sort()[values.length >> 1];
  const steps = samples
    .slice(1)
    .map(({ time }, row) => time - samples[row].time)
    .filter((step) => step > 0);
  if (!steps.length) throw new Error(`The file has no readable samples. ${CONVERT}`);
  const rateHz = 1 / median(steps);
  if (rateHz < 0.95 * Math.min(10, modelHz / 2)) {
    throw new Error(`The file's rate is ${rateHz.toPrecision(2)} Hz, too low for this model. Is its time in seconds?`);
  }
  const gravity = median(samples.map((sample) => Math.hypot(sample.acc_x, sample.acc_y, sample.acc_z)));
  if (gravity < 5 || gravity > 40) throw new Error(`The file's acceleration is not m/s² with gravity. ${CONVERT}`);
}
