// Carries requests to a worker, one at a time, and replaces the worker when it dies
// or needs a larger program.
import { ladder } from "./program.js";

/**
 * @typedef {{op: string, body: Uint8Array} | {op: string, text: string}} Request
 * @typedef {object} Reply
 * @property {"ready" | "progress" | "result" | "error" | "dead"} kind
 * @property {Uint8Array} [body] For a request with a body.
 * @property {string} [text] For a request with a text.
 * @property {string} [diagnostics] Of an error, in JSON.
 * @property {string} [message] Why the worker is dead.
 * @typedef {{load: import("./program.js").Loader, name: import("./program.js").Name}} Program The one that new workers run.
 * @typedef {Map<string, Uint8Array>} Files
 * @typedef {{request: Request, files: Files, rung: number, listener?: (reply: Reply) => void}} Call The rung is the least that may answer it.
 */

/** How long a cancelled operation has to stop before its worker is replaced. */
const graceMS = 2000;

/**
 * A blob's address works where a script's does not: on another origin and on file://.
 * @type {string | undefined}
 */
let workerURL;

export class Client {
  #program;
  #files;
  /** @type {Client[]} */
  #spares = [];
  /** @type {Worker | undefined} */
  #worker;
  /** The place in the ladder of the worker's program. */
  #rung = 0;
  #ready = false;
  /** @type {Files} The files that the worker has. */
  #sent = new Map();
  /** @type {Call[]} */
  #waiting = [];
  /** @type {Call | undefined} */
  #current;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #deadline;

  /**
   * @param {Program} program
   * @param {Files} files
   */
  constructor(program, files = new Map()) {
    this.#program = program;
    this.#files = files;
  }

  /**
   * Starts this client's worker and those of its next forks, so that they are ready by the first call.
   * @param {number} forks
   */
  prepare(forks) {
    this.#spares = Array.from({ length: forks }, () => this.fork());
    for (const client of [this, ...this.#spares]) client.#start();
    return this;
  }

  /** @returns {Client} A client with another worker and the same files. */
  fork() {
    return this.#spares.shift() ?? new Client(this.#program, this.#files);
  }

  /**
   * @param {string} name
   * @param {Uint8Array} data
   */
  setFile(name, data) {
    this.#files.set(name, data);
  }

  /** @param {string} name */
  removeFile(name) {
    this.#files.delete(name);
  }

  /** @param {[string, Uint8Array][]} entries */
  replaceFiles(entries) {
    this.#files.clear();
    for (const [name, data] of entries) this.#files.set(name, data);
  }

  /**
   * Queues a request, to be answered from the files as they are now.
   * @param {Request} request
   * @param {(reply: Reply) => void} listener Gets any progress, then a result or an error.
   * @returns {() => void} Cancels the request, after which the listener hears nothing.
   */
  send(request, listener) {
    /** @type {Call} */
    const call = { request, files: new Map(this.#files), rung: 0, listener };
    this.#waiting.push(call);
    queueMicrotask(() => this.#advance());
    return () => this.#cancel(call);
  }

  /** Fails every call and ends the worker. A later call starts another. */
  close() {
    for (const call of this.#waiting.splice(0)) fail(call, "The worker was closed.");
    this.#stop("The worker was closed.");
  }

  /** @param {Call} call */
  #cancel(call) {
    if (call === this.#current && call.listener) {
      this.#worker?.postMessage({ cancel: true });
      this.#deadline = setTimeout(() => this.#stop("The operation was cancelled."), graceMS);
    }
    call.listener = undefined;
    this.#waiting = this.#waiting.filter((other) => other !== call);
  }

  #advance() {
    if (this.#current || this.#waiting.length === 0) return;
    if (!this.#worker) return this.#start();
    if (!this.#ready) return;
    const call = (this.#current = /** @type {Call} */ (this.#waiting.shift()));
    const removed = [...this.#sent.keys()].filter((name) => !call.files.has(name)).map((name) => [name, null]);
    const changed = [...call.files].filter(([name, data]) => this.#sent.get(name) !== data);
    this.#sent = call.files;
    try {
      this.#worker.postMessage({ ...call.request, files: [...removed, ...changed] });
    } catch (error) {
      this.#stop(String(error));
    }
  }

  #start() {
    try {
      workerURL ??= URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));
      const worker = (this.#worker = new Worker(workerURL, { name: "cablescope" }));
      /** @param {Reply} reply */
      const receive = (reply) => worker === this.#worker && this.#receive(reply);
      worker.onmessage = ({ data }) => receive(data);
      worker.onerror = worker.onmessageerror = (/** @type {Event} */ event) => {
        event.preventDefault();
        const blocked = "The worker could not start. A Content-Security-Policy must allow worker-src blob:.";
        receive({ kind: "dead", message: event instanceof ErrorEvent ? `The worker stopped: ${event.message}` : blocked });
      };
      this.#rung = Math.max(this.#waiting[0]?.rung ?? 0, ladder.indexOf(this.#program.name));
      this.#program
        .load(ladder[this.#rung])
        .then((module) => worker.postMessage(module))
        .catch((error) => receive({ kind: "dead", message: error.message }));
    } catch (error) {
      this.#stop(`The worker could not start: ${error}`);
    }
  }

  /** @param {Reply} reply */
  #receive(reply) {
    if (reply.kind === "dead") return this.#stop(String(reply.message));
    const listener = this.#current?.listener;
    if (listener && needsMore(reply) && this.#rung + 1 < ladder.length) return this.#climb();
    // Only now, so that a download that fails leaves the smaller program in use.
    if (reply.kind === "ready") this.#program.name = ladder[Math.max(this.#rung, ladder.indexOf(this.#program.name))];
    if (reply.kind !== "progress") {
      clearTimeout(this.#deadline);
      this.#ready = true;
      this.#current = undefined;
      this.#advance();
    }
    listener?.(reply);
  }

  /** Repeats the current call in a worker that runs the next larger program. */
  #climb() {
    const call = /** @type {Call} */ (this.#current);
    call.rung = this.#rung + 1;
    this.#waiting.unshift(call);
    this.#discardWorker();
    this.#advance();
  }

  /**
   * Ends the worker and fails its call. A worker that never started fails the first
   * waiting call instead, so that starting is not tried for ever.
   * @param {string} message
   */
  #stop(message) {
    const call = this.#ready ? this.#current : this.#waiting.shift();
    this.#discardWorker();
    if (call) fail(call, message);
    this.#advance();
  }

  #discardWorker() {
    clearTimeout(this.#deadline);
    this.#worker?.terminate();
    this.#worker = this.#current = undefined;
    this.#ready = false;
    this.#sent = new Map();
  }
}

/** @param {Reply} reply */
function needsMore({ kind, diagnostics = "[]" }) {
  return kind === "error" && JSON.parse(diagnostics).some((/** @type {{code: string}} */ d) => d.code === "needs-full-program");
}

/**
 * @param {Call} call
 * @param {string} message
 */
function fail(call, message) {
  const diagnostics = JSON.stringify([{ severity: "error", code: "worker-stopped", message }]);
  queueMicrotask(() => call.listener?.({ kind: "error", diagnostics }));
}
