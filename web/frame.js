// The script of an embedded figure: in the frame of a <cablescope-figure>, or alone as embed.html.
import { program } from "./program.js";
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
  const settings = JSON.stringify(Object.fromEntries(new URLSearchParams(location.search)));
  startWindow(program(site), "embed", { site, fail: showFailure, link: { settings, fire() {} } });
}

function runInElement() {
  /** @param {object} message */
  const tell = (message) => parent.postMessage(message, "*");
  /** @type {Link} An event waits for the change that it tells of, so that it carries the new height. */
  const link = { settings: "{}", fire: (event, detail) => queueMicrotask(() => tell({ event, detail, height: height() })) };
  const height = () => Math.ceil(document.body.getBoundingClientRect().height);
  /** @param {Promise<WebAssembly.Module>} module */
  const start = (module) => startWindow(module, "embed", { site, link, fail: (failure) => tell({ failure }) });

  addEventListener("message", ({ source, data }) => {
    if (source !== parent) return;
    if (data?.module instanceof WebAssembly.Module) start(Promise.resolve(data.module));
    if (typeof data?.settings === "string") {
      link.settings = data.settings;
      dispatchEvent(new Event("settings"));
    }
  });
  // A sandboxed page cannot hand a compiled program to its frames.
  addEventListener("messageerror", ({ source }) => source === parent && start(program(site)));
  new ResizeObserver(() => tell({ height: height() })).observe(document.body);
  document.documentElement.dataset.held = "true";
}

if (location.href === "about:srcdoc") runInElement();
else runAlone();
