// What the build supplies to the scripts in this folder.

/** Paths from the site's root, which hold a hash of the content. */
declare const WASM_PATH: string;
declare const FRAME_PATH: string;
declare const EMBED_STYLE_PATH: string;
/** The text of the bundled worker.js. */
declare const WORKER_SOURCE: string;

/** The Go toolchain's wasm_exec.js, which defines Go. */
declare module "go:wasm_exec" {}

declare class Go {
  argv: string[];
  importObject: WebAssembly.Imports;
  exit: (code: number) => void;
  run(instance: WebAssembly.Instance): Promise<void>;
}
