// The script of the workbench page.
import { Client } from "./client.js";
import { program } from "./program.js";
import { start } from "./start.js";

const script = /** @type {HTMLScriptElement} */ (document.currentScript);
const site = script.src ? new URL("..", script.src).href : location.href;

/**
 * Shows why the program cannot start or go on.
 * @param {string} message
 */
function fail(message) {
  let status = document.getElementById("boot-status");
  if (!status?.offsetParent) {
    status = document.body.appendChild(document.createElement("p"));
    status.style.cssText = "position:fixed;inset:0 0 auto;z-index:1000;margin:0;padding:1em;background:#a4262c;color:#fff";
  }
  status.setAttribute("role", "alert");
  status.textContent = message;
  document.documentElement.dataset.failed = "";
}

async function main() {
  const module = await program(site);
  await start(module, "page", { fail, site, newClient: () => new Client(async () => module) });
}

main().catch((error) => fail(error.message));
