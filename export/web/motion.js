// The browser's motion events, in the one convention: m/s² with gravity and Android's signs, rad/s.

const RADIANS = Math.PI / 180;

// Every browser on iOS passes on Core Motion's acceleration, whose sign is the opposite. An iPad says it is a Mac.
const APPLE =
  /iPhone|iPad|iPod/.test(navigator.userAgent) ||
  (/Macintosh/.test(navigator.userAgent) && navigator.maxTouchPoints > 1);

/** {time, acc_x, ..., gyro_z}, without the sensors that the event lacks. */
function sampleOf({ timeStamp, accelerationIncludingGravity: acc, rotationRate: turn }) {
  const sample = { time: timeStamp / 1000 };
  const add = (sensor, factor, values) => {
    if (values.every(Number.isFinite))
      values.forEach((value, axis) => (sample[`${sensor}_${"xyz"[axis]}`] = factor * value));
  };
  add("acc", APPLE ? -1 : 1, [acc?.x, acc?.y, acc?.z]);
  // Unlike the orientation angles of the same names, these rates are about x, y and z in that order.
  add("gyro", RADIANS, [turn?.alpha, turn?.beta, turn?.gamma]);
  return sample;
}

/**
 * Call from a tap, or iOS will not ask for permission. Resolves to a function that stops the sensors.
 * `onAwake` is told whether the screen will stay on, each time that is asked for.
 */
export async function listen(onSample, onAwake) {
  if (!isSecureContext) throw new Error("A browser gives its sensors only to a page served over HTTPS.");
  if (!window.DeviceMotionEvent) throw new Error("This browser has no motion sensors. Replay a file instead.");
  const stopped = new AbortController();
  // First, since iOS grants the lock only within five seconds of the tap, and its dialog can take longer.
  keepAwake(stopped.signal, onAwake);
  try {
    if (DeviceMotionEvent.requestPermission && (await DeviceMotionEvent.requestPermission()) !== "granted") {
      throw new Error("Motion access was refused. Close and reopen the browser to be asked again.");
    }
  } catch (error) {
    stopped.abort();
    throw error;
  }
  addEventListener("devicemotion", (event) => onSample(sampleOf(event)), { signal: stopped.signal });
  return () => stopped.abort();
}

/** Motion events stop when the screen locks. A lost or refused lock is asked for again on return, or on a tap. */
function keepAwake(signal, onAwake) {
  let lock,
    asking = false;
  async function request() {
    if (asking || document.hidden || (lock && !lock.released)) return;
    asking = true;
    lock = await navigator.wakeLock?.request("screen").catch(() => undefined);
    asking = false;
    if (signal.aborted) lock?.release();
    else onAwake(Boolean(lock));
  }
  signal.addEventListener("abort", () => lock?.release());
  document.addEventListener("visibilitychange", request, { signal });
  document.addEventListener("click", request, { signal });
  request();
}
