// The script of an embedded figure: in the frame of a <cablescope-figure>, or alone as embed.html.
import { program, programForFigure } from "./program.js";
import { showFailure, siteOfScript, startWindow } from "./window.js";

/**
 * A figure's line to the page that holds it.
 * @typedef {object} Link
 * @property {string} settings The attributes, in JSON. The window's event "settings" tells of a change.
 * @property {(event: string, detail: string) => void} fire The detail is JSON.
 */

const site = siteOfScript();

/** Takes its settings from the address. Any site may frame that, so it hears no messages and sends none. */
function runAlone() {
  const query = new URLSearchParams(location.search);
  const link = { settings: JSON.stringify(Object.fromEntries(query)), fire() {} };
  const first = programForFigure((attribute) => query.has(attribute));
  startWindow((name) => program(site, name), first, "embed", { site, fail: showFailure, link });
}

function runInElement() {
  /** @type {(message: object, ports?: MessagePort[]) => void} */
  const tell = (message, ports = []) => {
    // The braces matter. As a tail call, WebKit would name the caller's window as the source.
    parent.postMessage(message, "*", ports);
  };
  /** @type {Link} An event waits for the change that it tells of, so that it carries the new height. */
  const link = { settings: "{}", fire: (event, detail) => queueMicrotask(() => tell({ event, detail, height: height() })) };
  const height = () => Math.ceil(document.body.getBoundingClientRect().height);

  /** @type {(name: string, asBytes: boolean) => Promise<WebAssembly.Module>} */
  const ask = (name, asBytes) =>
    new Promise((resolve, reject) => {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = ({ data }) => (typeof data === "string" ? reject(new Error(data)) : resolve(asBytes ? WebAssembly.compile(data) : data));
      // A page that is sandboxed, or is a file, cannot hand a compiled program to its frames.
      port1.onmessageerror = () => resolve(ask(name, true));
      tell({ program: name, asBytes }, [port2]);
    });
  /** @type {Record<string, Promise<WebAssembly.Module>>} */
  const asked = {};
  /** @type {import("./program.js").Loader} The page compiles each program once, for all its figures. */
  const load = (name) =>
    (asked[name] ??= ask(name, false).catch((error) => {
      delete asked[name];
      throw error;
    }));

  addEventListener("message", ({ source, data }) => {
    if (source !== parent) return;
    if (data?.start) startWindow(load, data.start, "embed", { site, link, fail: (failure) => tell({ failure }) });
    if (typeof data?.settings === "string") {
      link.settings = data.settings;
      dispatchEvent(new Event("settings"));
    }
  });
  new ResizeObserver(() => tell({ height: height() })).observe(document.body);
  document.documentElement.dataset.held = "true";
}

if (location.href === "about:srcdoc") runInElement();
else runAlone();
