// Wires the sensors, files and buttons to the model. Each answer is also sent to `window` as a "har-prediction" event.

import { fetchFile, loadModel } from "./model.js";
import { listen } from "./motion.js";
import { Smoother, sourcesOf, UNKNOWN, Windower } from "./stream.js";
import { parseTable, Recorder } from "./table.js";
import { byId, formatDuration, Views } from "./views.js";

const SILENCE_MS = 2500; // without a usable event for this long, a sensor is missing
const REPLAY_SPEED = 10;
const REPLAY_MOST_FRAMES = 600; // a long file plays faster
const MOST_FILE_BYTES = 100e6;

const recorder = new Recorder();
let model, session, stopSensors;
let unsaved = false;

function say(text, problem = false) {
  byId("status").textContent = text;
  byId("status").classList.toggle("problem", problem);
}

/** Runs an action, and shows its error in place of the status. */
async function attempt(action) {
  try {
    await action();
  } catch (error) {
    say(error.message ?? "The model could not be loaded; upload the whole site folder.", true);
  }
}

/** One run of the sensors, or one replay. */
class Session {
  views = new Views(model.spec);
  windows = 0;
  #windower;
  #smoother = new Smoother(model.spec);
  #queue = Promise.resolve();

  constructor(even = false) {
    this.#windower = new Windower(model.spec, even);
  }

  push(sample) {
    this.#classify(this.#windower.push(sample));
  }

  /** Ends the stretch. Resolves once every window so far has its answer. */
  flush() {
    this.#classify(this.#windower.flush());
    return this.#queue;
  }

  #classify(windows) {
    for (const window of windows) this.#queue = this.#queue.then(() => attempt(() => this.#answer(window)));
  }

  async #answer(window) {
    const probabilities = await model.predict(window.values);
    if (session !== this) return;
    const detail = { ...window, probabilities, ...this.#smoother.push(window.index, probabilities) };
    this.windows++;
    this.views.addPrediction(detail);
    dispatchEvent(new CustomEvent("har-prediction", { detail }));
  }
}

async function startLive() {
  const needed = sourcesOf(model.spec);
  let hasAccelerometer = false,
    usable = false;
  byId("live").disabled = true;
  const onSample = (sample) => {
    recorder.push(sample);
    session.views.addSample(sample);
    hasAccelerometer ||= "acc_x" in sample;
    if (!needed.every((name) => name in sample)) return;
    if (!usable) say("Live. Keep this page open and the screen on.");
    usable = true;
    session.push(sample);
  };
  let stop;
  try {
    stop = await listen(onSample, (awake) => (byId("asleep").hidden = awake));
  } finally {
    byId("live").disabled = false;
    if (!stop) byId("asleep").hidden = true;
  }
  session = new Session();
  const watchdog = setTimeout(() => {
    if (usable) return;
    const noGyroscope = "This device has no gyroscope, which the model needs. Use an accelerometer-only model.";
    say(hasAccelerometer ? noGyroscope : "No motion sensors answered. On a computer, replay a file instead.", true);
  }, SILENCE_MS);
  stopSensors = () => {
    stop();
    clearTimeout(watchdog);
  };
  byId("live").textContent = "Stop sensors";
  say("Waiting for the sensors…");
}

async function stopLive() {
  if (!stopSensors) return;
  stopSensors();
  stopSensors = undefined;
  byId("asleep").hidden = true;
  byId("live").textContent = "Start sensors";
  if (recorder.recording) stopTake();
  await session.flush();
  say("Stopped.");
}

async function replay(name, file) {
  if (file.size > MOST_FILE_BYTES) throw new Error(`${name} is over 100 MB; use har-tf predict for it.`);
  const { samples, dropped, even } = parseTable(await file.text(), sourcesOf(model.spec), model.spec.rate_hz);
  await stopLive();
  const mine = (session = new Session(even));
  say(`Replaying ${name}…`);
  let frame = { row: 0, time: samples[0].time };
  for (const [row, sample] of samples.entries()) {
    if (row && sample.segment !== samples[row - 1].segment) mine.flush();
    mine.views.addSample(sample);
    mine.push(sample);
    if (Math.abs(sample.time - frame.time) < REPLAY_SPEED / 30) continue;
    if (row - frame.row < samples.length / REPLAY_MOST_FRAMES) continue;
    frame = { row, time: sample.time };
    await new Promise((resume) => setTimeout(resume, 1000 / 30));
    if (session !== mine) return;
  }
  await mine.flush();
  if (!mine.windows) throw new Error(`${name} has no unbroken stretch as long as one window.`);
  say(`Replayed ${name}: ${mine.windows} windows${dropped ? `, ${dropped} unreadable rows dropped` : ""}.`);
}

async function startTake() {
  if (!stopSensors) await startLive();
  recorder.start(byId("label").value.trim(), byId("subject").value.trim(), byId("trim").valueAsNumber);
  showRecorder();
}

function stopTake() {
  if (recorder.stop()) unsaved = true;
  else say("Nothing was left of that take once trimmed; record for longer.", true);
  showRecorder();
}

function showRecorder() {
  const { takes, seconds } = recorder.summary;
  byId("record").textContent = recorder.recording ? "Stop recording" : "Record";
  byId("record").classList.toggle("recording", recorder.recording);
  for (const id of ["label", "subject", "trim"]) byId(id).disabled = recorder.recording;
  byId("save").disabled = recorder.recording || !takes;
  byId("recorded").textContent = takes ? `${takes} take${takes > 1 ? "s" : ""}, ${formatDuration(seconds)}` : "";
}

function save() {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([recorder.csv()], { type: "text/csv" }));
  link.download = `har-tf-${new Date().toISOString().slice(0, 19).replaceAll(":", "-")}.csv`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  unsaved = false;
}

function on(id, type, action) {
  byId(id).addEventListener(type, (event) => {
    event.preventDefault();
    attempt(action);
  });
}

async function start() {
  say("Loading the model…");
  const site = await (await fetchFile("site.json")).json();
  model = await loadModel();
  const { spec } = model;
  session = new Session();
  byId("about").textContent = `${spec.model ?? "model"} · ${Math.ceil(model.bytes / 1000)} KB · ${spec.rate_hz} Hz`;
  const taught = spec.labels.filter((label) => label !== UNKNOWN);
  byId("labels").replaceChildren(...taught.map((label) => new Option(label)));

  on("live", "click", () => (stopSensors ? stopLive() : startLive()));
  on("choose", "click", () => byId("file").click());
  on("file", "change", () => {
    const [file] = byId("file").files;
    byId("file").value = ""; // so that the same file can be chosen again
    return file && replay(file.name, file);
  });
  on("example", "click", async () => replay("the example", await (await fetchFile("replay.csv")).blob()));
  on("recorder", "submit", () => (recorder.recording ? stopTake() : startTake()));
  on("save", "click", save);
  addEventListener("resize", () => session.views.redraw());
  addEventListener("beforeunload", (event) => (unsaved || recorder.recording) && event.preventDefault());

  for (const id of ["live", "choose", "record"]) byId(id).disabled = false;
  byId("example").hidden = !site.replay;
  say("Ready. Start the sensors, or replay a file.");
}

attempt(start);
