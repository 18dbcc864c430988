// The module that other pages import. types.d.ts describes it, and is published as cablescope.d.ts.
import { Client } from "./client.js";
import { defineFigure } from "./element.js";
import { address, program } from "./program.js";

// A bundler moves this module and renames the assets, and leaves the workbench behind.
const here = new URL(import.meta.url);
const site = address("", "full").href === new URL(FULL_PATH, here).href ? new URL(".", here).href : "";
defineFigure(site);

/** All calls share one worker, so that what it has read and compiled serves the next call. */
const client = new Client({ load: (name) => program(site, name), name: "workbench" });

/** @type {import("./types.js").inspect} */
export async function inspect(file, { files, signal, ...options } = {}) {
  return JSON.parse(await call("js-inspect", { file, options }, files, signal));
}

/** @type {import("./types.js").figure} */
export async function figure(file, { files, signal, ...options } = {}) {
  return call("js-figure", { file, options }, files, signal);
}

/** @type {import("./types.js").run} */
export async function run(model, { files, signal, onprogress, ...options } = {}) {
  return JSON.parse(await call("js-run", { file: model, options }, files, signal, onprogress));
}

/**
 * @param {string} op
 * @param {{file: unknown, options: object}} request
 * @param {import("./types.js").Files} files
 * @param {AbortSignal} [signal]
 * @param {(progress: import("./types.js").Progress) => void} [onprogress]
 * @returns {Promise<string>}
 */
function call(op, { file, options }, files = {}, signal, onprogress) {
  signal?.throwIfAborted();
  const request = { file: file && typeof file === "object" ? JSON.stringify(file) : file, options };
  const entries = files instanceof Map ? [...files] : Object.entries(files);
  client.replaceFiles(entries.map(([name, content]) => [name, toBytes(name, content)]));
  return new Promise((resolve, reject) => {
    const cancel = client.send({ op, text: JSON.stringify(request) }, (reply) => {
      if (reply.kind === "progress") return onprogress?.(JSON.parse(reply.text ?? ""));
      signal?.removeEventListener("abort", abort);
      if (reply.kind === "result") resolve(reply.text ?? "");
      else reject(toError(JSON.parse(reply.diagnostics ?? "")));
    });
    const abort = () => {
      cancel();
      reject(signal?.reason);
    };
    signal?.addEventListener("abort", abort, { once: true });
  });
}

/**
 * Copies a file's content, so that the caller may go on to change its own.
 * @param {string} name
 * @param {unknown} content
 */
function toBytes(name, content) {
  if (typeof content === "string") return new TextEncoder().encode(content);
  if (content instanceof ArrayBuffer) return new Uint8Array(content.slice(0));
  if (ArrayBuffer.isView(content)) return new Uint8Array(content.buffer, content.byteOffset, content.byteLength).slice();
  throw toError([{ severity: "error", code: "usage", file: name, message: "a file must be a string or a Uint8Array" }]);
}

/** @param {import("./types.js").Diagnostic[]} diagnostics */
function toError(diagnostics) {
  const lines = diagnostics.map((d) => [[d.file, d.line, d.column].filter(Boolean).join(":"), d.message].filter(Boolean).join(": "));
  return Object.assign(new Error(lines.join("\n")), { diagnostics });
}
