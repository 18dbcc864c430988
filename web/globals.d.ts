// What the build supplies to the scripts in this folder.

/** The addresses of the assets: whole, or from the site's root. Only the element has the frame's script and style. */
declare module "site:assets" {
  const assets: Record<import("./program.js").Name | "frame" | "style", string>;
  export default assets;
}
/** The programs that a notebook carries, gzipped and in base64, by their addresses. */
declare var cablescopePrograms: Record<string, string> | undefined;
/** The requests that the page made before its script had loaded. One that failed gives nothing. */
declare var cablescopeFetching: Record<string, Promise<Response | undefined>> | undefined;
/** The full program's path from the site's root. */
declare const FULL_PATH: string;
/** The text of the bundled worker.js. */
declare const WORKER_SOURCE: string;

/** The manual's text, from its search-index.js. */
declare const manualSections: { address: string; title: string; text: string }[];

/** The Go toolchain's wasm_exec.js, which defines Go. */
declare module "go:wasm_exec" {}

declare class Go {
  argv: string[];
  importObject: WebAssembly.Imports;
  exit: (code: number) => void;
  run(instance: WebAssembly.Instance): Promise<void>;
}
