// Saves the workbench as one file that opens on a model, and finds that model again.
import { address, download } from "./program.js";

/** @type {HTMLElement} The page as it was before the program drew on it. */
let pristine;

/** Call it once the page has been parsed, before the program starts. */
export function rememberPage() {
  pristine = /** @type {HTMLElement} */ (document.documentElement.cloneNode(true));
}

/** Returns the link that the page carries, or "" after a reload, which must bring back the user's later work. */
export function takeCarriedLink() {
  const link = document.getElementById("cablescope-model")?.textContent;
  if (!link || history.state?.opened) return "";
  history.replaceState({ opened: true }, "");
  return link;
}

/**
 * @param {string} site The address of the site's root.
 * @param {string} link The fragment of a link to the model.
 * @returns {Promise<Uint8Array>}
 */
export async function offlinePage(site, link) {
  const page = /** @type {HTMLElement} */ (pristine.cloneNode(true));
  const body = /** @type {HTMLElement} */ (page.querySelector("body"));
  /** @type {(tag: string, properties: object) => HTMLElement} */
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const text = async (/** @type {string} */ path) => (await download(new URL(path, site))).text();

  page.querySelector(".poster")?.replaceChildren(); // which shows another cell
  page.querySelector("#cablescope-model")?.remove();
  body.prepend(make("script", { id: "cablescope-model", type: "text/plain", textContent: link }));
  if (!page.querySelector("#cablescope-wasm")) {
    const sheet = /** @type {HTMLLinkElement} */ (page.querySelector("link[rel=stylesheet]"));
    const script = /** @type {HTMLScriptElement} */ (page.querySelector("script[src*='assets/app-']"));
    const [style, code, notices, program] = await Promise.all([text(sheet.href), text(script.src), text("NOTICES.txt"), packProgram(site)]);
    sheet.replaceWith(make("style", { textContent: style }));
    script.remove();
    page.querySelector("#early")?.remove();
    body.append(
      make("script", { id: "cablescope-wasm", type: "application/gzip", textContent: program }),
      make("script", { textContent: code }),
      make("pre", { id: "notices", hidden: true, textContent: notices }),
    );
  }
  return new TextEncoder().encode(`<!doctype html>\n${page.outerHTML}`);
}

/**
 * Returns the full program, gzipped and in base64.
 * @param {string} site
 * @returns {Promise<string>}
 */
async function packProgram(site) {
  const { body } = await download(address(site, "full"));
  const packed = await new Response(body?.pipeThrough(new CompressionStream("gzip"))).blob();
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).split(",")[1]);
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(packed);
  });
}
