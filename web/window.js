// What the workbench and an embedded figure both need in order to start.
import { Client } from "./client.js";
import { start } from "./start.js";

/** Returns the address of the site's root. Call it while the script first runs. */
export function siteOfScript() {
  const { src } = /** @type {HTMLScriptElement} */ (document.currentScript);
  return src ? new URL("..", src).href : location.href;
}

/**
 * Runs the program in this window, with workers to call on.
 * @param {Promise<WebAssembly.Module>} compiled
 * @param {"page" | "embed"} role
 * @param {import("./start.js").Host} host
 */
export function startWindow(compiled, role, host) {
  compiled
    .then((module) => start(module, role, { ...host, newClient: () => new Client(() => compiled) }))
    .catch((error) => host.fail(error.message));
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
