// Lengths are in µm, areas in µm² and times in ms.

/** Each file's content, by its name exactly as the call or the model writes it. */
export type Files = Record<string, string | Uint8Array> | Map<string, string | Uint8Array>;

/** A place on a cell: a branch, and a fraction of the way along it. */
export type Location = [branch: number, pos: number];
/** The part of a branch between two fractions of its length. */
export type Cable = [branch: number, prox: number, dist: number];

export interface Diagnostic {
  severity: "error" | "warning" | "note";
  /** A stable name for the kind of finding, such as "swc-reordered". */
  code: string;
  file?: string;
  line?: number;
  column?: number;
  message: string;
}

/** What a call rejects with when its input is bad. */
export interface InputError extends Error {
  diagnostics: Diagnostic[];
}

export interface CallOptions {
  files?: Files;
  /** Cancels the call, which then rejects with the signal's reason. */
  signal?: AbortSignal;
}

export interface InspectOptions extends CallOptions {
  /** How to read an SWC file. The default is "auto". */
  swc?: string;
  /** How to read a Neurolucida file: "arbor", the default, or "import3d" for NEURON's cell. */
  asc?: string;
  /** Which of a file's cells to read: its NeuroML id, or else its number, from "1". */
  cell?: string;
  /** The size in µm of the file's unit. */
  scale?: number;
  /** Steps that change the cell, as in a model document: { op: "delete", line: 212 }. */
  repairs?: { op: string; [key: string]: unknown }[];
  regions?: string[];
  locsets?: string[];
  /** CV policies. */
  cvs?: string[];
}

/** The keys of regions, locsets and cvs are the expressions as they were given. A parent of -1 is none. */
export interface Inspection {
  segments: number;
  length: number;
  area: number;
  branches: { parent: number; segments: number; length: number; area: number }[];
  regions: Record<string, Cable[]>;
  locsets: Record<string, Location[]>;
  cvs: Record<string, { parent: number; cables: Cable[] }[]>;
  diagnostics: Diagnostic[];
}

export interface FigureOptions extends InspectOptions {
  /** One or more of segments, branches, labels, cvs, dendrogram and values, separated by spaces; or sholl, or distribution. */
  view?: string;
  /** A scale expression for the values view, or a measure such as "strahler". The default is the radius. */
  values?: string;
  title?: string;
  hideIds?: boolean;
  hideLegend?: boolean;
  /** The width of the thinnest neurite, in pixels. */
  lineWeight?: number;
  /** One colour for the cell, or some such as "axon=red, dend=#0072b2". */
  colors?: string;
  /** The only tags to show, such as "soma, dend, 7". */
  tags?: string;
  /** The distance between Sholl spheres. */
  step?: number;
  /** "xy", "xz", "yz", "principal", or angles in degrees as "yaw,pitch". */
  projection?: string;
  theme?: "light" | "dark";
  /** In pixels. */
  width?: number;
  height?: number;
}

export interface Progress {
  /** The time simulated so far. */
  time: number;
  duration: number;
  /** From 0 to 1. */
  fraction: number;
}

export interface RunOptions extends CallOptions {
  /** Evaluates rates, instead of reading them from tables. */
  exact?: boolean;
  /** Which cell of a NeuroML file to run. */
  cell?: string;
  /** These replace the model's own. */
  duration?: number;
  dt?: number;
  method?: "first-order" | "second-order";
  sampleInterval?: number;
  onprogress?: (progress: Progress) => void;
}

export interface Trace {
  kind: string;
  unit: string;
  sites: Location[] | Cable[];
  /** A row for each site, and a column for each time. */
  values: number[][];
  /** Present if the probe has an interval of its own. */
  time?: number[];
  /** For the states of synapses: one for each site. */
  points?: { target: number; multiplicity: number; location: Location }[];
}

export interface Result {
  cv_count: number;
  /** Wall time, in seconds. */
  setup_seconds: number;
  run_seconds: number;
  /** The time simulated. */
  reached: number;
  time: number[];
  probes: Record<string, Trace>;
  spikes: { detector: number; time: number }[];
  diagnostics: Diagnostic[];
}

/** Measures a morphology, and evaluates expressions on it. */
export function inspect(file: object | string, options?: InspectOptions): Promise<Inspection>;

/** Draws a morphology, as the text of an SVG document. */
export function figure(file: object | string, options?: FigureOptions): Promise<string>;

/** Simulates a model: a document, its JSON text, or the name of a document or NeuroML file in files. */
export function run(model: object | string, options?: RunOptions): Promise<Result>;

/** The place on the cell that the reader clicked. */
export interface Selection {
  segment: number;
  location: Location;
  radius: number;
  /** Along the cell from the root. */
  distance: number;
  /** Null unless the figure shows CVs. */
  cv: number | null;
}

declare global {
  interface HTMLElementTagNameMap {
    "cablescope-figure": HTMLElement;
  }
  interface GlobalEventHandlersEventMap {
    "cablescope-ready": CustomEvent<{ segments: number; branches: number }>;
    "cablescope-select": CustomEvent<Selection | null>;
    /** The result leaves out whole-cell probes. */
    "cablescope-result": CustomEvent<Result>;
    "cablescope-error": CustomEvent<{ message: string; diagnostics: Diagnostic[] }>;
  }
}
