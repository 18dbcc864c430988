// Starts the Go program.
import "go:wasm_exec";

/**
 * What the program finds at globalThis.cablescopeHost.
 * @typedef {object} Host
 * @property {(message: string) => void} fail Reports that the program cannot go on.
 * @property {import("./client.js").Client} [client] In a page or a figure.
 * @property {string} [site] The address of the site's root.
 * @property {ReturnType<import("./page.js").holdDrops>} [takeDrops] In a page.
 * @property {import("./page.js").filesOf} [filesOf] In a page.
 * @property {import("./page.js").holdLock} [holdLock] In a page.
 * @property {import("./offline.js").offlinePage} [offlinePage] In a page.
 * @property {import("./offline.js").takeCarriedLink} [takeCarriedLink] In a page.
 * @property {import("./frame.js").Link} [link] In a figure.
 */

/**
 * @param {WebAssembly.Module} module
 * @param {"page" | "embed" | "worker"} role
 * @param {Host} host
 */
export async function start(module, role, host) {
  Object.assign(globalThis, { cablescopeHost: host });
  const go = new Go();
  go.argv = ["cablescope", role];
  go.exit = (code) => {
    if (code !== 0) host.fail("Cablescope stopped unexpectedly. It may have run out of memory.");
  };
  await go.run(await WebAssembly.instantiate(module, go.importObject));
}
