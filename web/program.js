// Fetches and compiles the wasm program.

// A module with one function, () => i8x16.splat(0), which is valid only with SIMD.
const simdProbe = Uint8Array.of(
  0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123, 3, 2, 1, 0, 10, 8, 1, 6, 0, 65, 0, 253, 15, 11,
);

/** @type {Promise<WebAssembly.Module> | undefined} */
let compiled;

/**
 * Compiles the program once, however many callers ask. After a failure the next call tries again.
 * @param {string} site The address of the site's root.
 * @returns {Promise<WebAssembly.Module>}
 */
export function program(site) {
  compiled ??= compile(site).catch((error) => {
    compiled = undefined;
    throw error;
  });
  return compiled;
}

/** @param {string} site */
async function compile(site) {
  if (typeof WebAssembly !== "object" || !WebAssembly.validate(simdProbe)) {
    throw new Error(
      "Cablescope needs WebAssembly with SIMD, which this browser lacks or has turned off. " +
        "It works in current versions of Chrome, Edge, Firefox and Safari.",
    );
  }
  const carried = document.getElementById("cablescope-wasm")?.textContent;
  const response = carried ? decode(carried) : await download(new URL(WASM_PATH, site));
  // The file is a module that rebuilds the program in its memory; see internal/wasmpack.
  const { instance } = await WebAssembly.instantiate(await response.arrayBuffer());
  const { memory, unpack, size } = /** @type {{memory: WebAssembly.Memory, unpack(): number, size(): number}} */ (instance.exports);
  return WebAssembly.compile(new Uint8Array(memory.buffer, unpack(), size()));
}

/** @param {URL} url */
async function download(url) {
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
 * Decodes the program that the single-file workbench carries.
 * @param {string} base64 The gzipped module.
 */
function decode(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip")));
}
