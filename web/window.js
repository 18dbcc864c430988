// What the workbench and an embedded figure both need in order to start.
import { Client } from "./client.js";
import { start } from "./start.js";

/** The script may start before the rest of the page has arrived. */
export const parsed = new Promise((done) => (document.readyState === "loading" ? addEventListener("DOMContentLoaded", done) : done(null)));

/** Returns the address of the site's root. Call it while the script first runs. */
export function siteOfScript() {
  const { src, dataset } = /** @type {HTMLScriptElement} */ (document.currentScript);
  return dataset.site ?? (src ? new URL("..", src).href : location.href);
}

/**
 * Runs a program in this window, with workers to call on.
 * @param {import("./program.js").Loader} load
 * @param {import("./program.js").Name} name
 * @param {"page" | "embed"} role
 * @param {import("./start.js").Host} host
 */
export function startWindow(load, name, role, host) {
  const module = load(name);
  // The page has one worker for questions and one for runs. They start while it does.
  const client = new Client({ load, name }).prepare(role === "page" ? 1 : 0);
  Promise.all([module, parsed])
    .then(([compiled]) => start(compiled, role, { ...host, client }))
    .catch((error) => parsed.then(() => host.fail(error.message)));
}

/**
 * Shows why the program cannot start or go on.
 * @param {string} message
 */
export function showFailure(message) {
  let status = document.getElementById("boot-status");
  if (!status?.offsetParent) {
    status = document.body.appendChild(document.createElement("p"));
    status.style.cssText = "position:fixed;inset:0 0 auto;z-index:1000;margin:0;padding:1em;background:#a4262c;color:#fff";
  }
  status.setAttribute("role", "alert");
  status.textContent = message;
  document.documentElement.dataset.failed = "";
}
