// Fetches and compiles the wasm programs.
import assets from "site:assets";

/**
 * @typedef {"figure" | "workbench" | "full"} Name
 * @typedef {(name: Name) => Promise<WebAssembly.Module>} Loader
 */

/** @type {Name[]} Each can do all that the one before it can. */
export const ladder = ["figure", "workbench", "full"];

// A module with one function, () => i8x16.splat(0), which is valid only with SIMD.
const simdProbe = Uint8Array.of(
  0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123, 3, 2, 1, 0, 10, 8, 1, 6, 0, 65, 0, 253, 15, 11,
);

/** @type {Map<Name, Promise<WebAssembly.Module>>} */
const compiled = new Map();

/**
 * Compiles a program once, however many callers ask. After a failure the next call tries again.
 * @param {string} site The address of the site's root.
 * @param {Name} name
 * @returns {Promise<WebAssembly.Module>}
 */
export function program(site, name) {
  const module = compiled.get(name) ?? compile(site, name).catch((error) => {
    compiled.delete(name);
    throw error;
  });
  compiled.set(name, module);
  return module;
}

/**
 * Returns the program to start a figure with: the workbench if it must simulate, or if that costs no further download.
 * @param {(attribute: string) => boolean} has
 * @returns {Name}
 */
export function programForFigure(has) {
  return has("sliders") || has("autorun") || has("play") || (compiled.has("workbench") && !compiled.has("figure")) ? "workbench" : "figure";
}

/**
 * Gets a program's bytes, from the page if it carries them.
 * @param {string} site
 * @param {Name} name
 */
export async function fetchProgram(site, name) {
  const carried =
    document.getElementById("cablescope-wasm")?.textContent ??
    ladder.slice(ladder.indexOf(name)).map((able) => globalThis.cablescopePrograms?.[assets[able]]).find(Boolean);
  if (carried) return decode(carried);
  const early = await globalThis.cablescopeFetching?.[name];
  return early?.ok && !early.bodyUsed ? early : download(address(site, name));
}

/**
 * @param {string} site
 * @param {Name} name
 */
async function compile(site, name) {
  if (typeof WebAssembly !== "object" || !WebAssembly.validate(simdProbe)) {
    throw new Error(
      "Cablescope needs WebAssembly with SIMD, which this browser lacks or has turned off. " +
        "It works in current versions of Chrome, Edge, Firefox and Safari.",
    );
  }
  const response = await fetchProgram(site, name);
  // Browsers keep the compiled code of a streamed module for the next visit, but stream only this media type.
  if (response.headers.get("Content-Type") === "application/wasm") return WebAssembly.compileStreaming(response);
  return WebAssembly.compile(await response.arrayBuffer());
}

/**
 * @param {string} site The address of the site's root, or "" if there is none.
 * @param {keyof typeof assets} asset
 */
export function address(site, asset) {
  return new URL(assets[asset], site || document.baseURI);
}

/** @param {URL} url */
export async function download(url) {
  if (url.protocol === "file:") {
    throw new Error("This copy of Cablescope must come from a web server. To work from a disk, open cablescope.html.");
  }
  const response = await fetch(url).catch(() => {
    throw new Error(`Cablescope could not fetch ${url}. Check the connection; a server on another origin must allow CORS.`);
  });
  if (!response.ok) {
    throw new Error(`Cablescope could not fetch ${url} (status ${response.status}). The site may have been updated: reload the page.`);
  }
  return response;
}

/**
 * Decodes a program that the page carries.
 * @param {string} base64 The gzipped module.
 */
function decode(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip")));
}
