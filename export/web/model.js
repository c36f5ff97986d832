// The bundle's model.tflite, on LiteRT.js.

import { loadAndCompile, loadLiteRt, Tensor } from "@litertjs/core";

/** Always revalidated, so that a cached model never meets a newer model.json. */
export async function fetchFile(name) {
  const response = await fetch(name, { cache: "no-cache" });
  if (!response.ok) throw new Error(`Cannot load ${name} (${response.status}); upload the whole site folder.`);
  return response;
}

export async function loadModel() {
  const [spec, bytes] = await Promise.all([
    fetchFile("model.json").then((response) => response.json()),
    fetchFile("model.tflite").then((response) => response.arrayBuffer()),
    loadLiteRt("litert/litert_wasm_compat_internal.js"),
  ]);
  const compiled = await loadAndCompile(new Uint8Array(bytes), { accelerator: "wasm" });

  async function predict(values) {
    const tensors = [new Tensor(values, [1, spec.window, spec.channels.length])];
    try {
      tensors.push(...(await compiled.run(tensors[0])));
      return Array.from(await tensors[1].data());
    } finally {
      for (const tensor of tensors) tensor.delete();
    }
  }

  return { spec, bytes: bytes.byteLength, predict };
}
