// <cablescope-figure>. Each figure runs in a frame of its own, which frame.js starts.
import { address, fetchProgram, program, programForFigure } from "./program.js";

/** The attributes, which internal/ui/embed reads. */
const attributes = [
  "src", "name", "view", "projection", "swc", "asc", "cell", "labels", "region", "locset", "cv", "sliders", "autorun", "play", "theme", "height",
];

// The transition is there for its event, which tells of any change to the page's text colour.
const style = `
  :host { display: block; position: relative; margin: 1em 0; }
  :host([hidden]), [hidden] { display: none !important; }
  div { min-height: var(--reserved); transition: color 1ms; }
  iframe { display: block; width: 100%; border: 0; }
  iframe.starting { position: absolute; top: 0; opacity: 0; pointer-events: none; }
  p { margin: 0; padding: 0.75em 1em; border-left: 3px solid #d13438; background: #d1343818; }`;

/**
 * Defines the element.
 * @param {string} site The address of the site's root, or "" if the assets come with no workbench.
 */
export function defineFigure(site) {
  if (customElements.get("cablescope-figure")) return;
  customElements.define("cablescope-figure", class extends Figure { site = site; });
}

class Figure extends HTMLElement {
  static observedAttributes = attributes;

  site = "";
  #box = document.createElement("div");
  #fallback = document.createElement("slot");
  #message = Object.assign(document.createElement("p"), { hidden: true, role: "alert" });
  /** @type {HTMLIFrameElement | undefined} */
  #frame;
  #sent = "";
  #inView = new IntersectionObserver((entries) => entries.some((e) => e.isIntersecting) && this.#start(), { rootMargin: "200px" });
  #content = new MutationObserver(() => this.#update());

  constructor() {
    super();
    this.#box.append(this.#fallback, this.#message);
    this.#box.addEventListener("transitionend", () => this.#update());
    this.attachShadow({ mode: "open" }).append(Object.assign(document.createElement("style"), { textContent: style }), this.#box);
  }

  connectedCallback() {
    addEventListener("message", this.#receive);
    this.#inView.observe(this);
    this.#content.observe(this, { childList: true, characterData: true, subtree: true });
    this.#update();
  }

  /** Removing the frame ends its program and its worker. */
  disconnectedCallback() {
    removeEventListener("message", this.#receive);
    this.#inView.disconnect();
    this.#content.disconnect();
    this.#stop();
  }

  attributeChangedCallback() {
    queueMicrotask(() => this.#update()); // so that attributes set together arrive together
  }

  #start() {
    if (this.#frame) return this.#update();
    const frame = (this.#frame = document.createElement("iframe"));
    frame.className = "starting";
    frame.title = this.title || "Interactive figure of a neuron";
    // A frame of the page's own origin can be handed the compiled program, and can read the page's files.
    frame.srcdoc =
      `<!doctype html><html lang="en"><title>Cablescope figure</title>` +
      `<link rel="stylesheet" href="${address(this.site, "style")}">` +
      `<body><div id="app"></div><script data-site="${this.site}" src="${address(this.site, "frame")}"></script>`;
    const first = programForFigure((attribute) => this.hasAttribute(attribute));
    program(this.site, first).catch(() => {}); // starts the download; the frame hears of a failure when it asks
    frame.addEventListener("load", () => {
      if (frame !== this.#frame) return;
      if (frame.contentDocument && !frame.contentDocument.documentElement.dataset.held) {
        return this.#fail(`Cablescope could not load ${address(this.site, "frame")}. The site may have been updated: reload the page.`);
      }
      this.#sent = "{}";
      this.#update();
      frame.contentWindow?.postMessage({ start: first }, "*");
    });
    this.#message.hidden = true;
    this.#box.append(frame);
  }

  #stop() {
    this.#frame?.remove();
    this.#frame = undefined;
    this.#sent = "";
    this.#update();
  }

  /** Fits the placeholder to the attributes, and sends them to a frame that is listening. */
  #update() {
    const shown = this.#frame?.className === "";
    const text = this.#inlineText();
    const hasFallback = this.querySelector(":scope > :not(script)") !== null;
    this.#fallback.hidden = shown || !hasFallback;
    const reserve = !shown && !hasFallback && this.#message.hidden;
    this.#box.style.setProperty("--reserved", reserve ? `${(Number(this.getAttribute("height")) || 320) + 48}px` : "0");
    if (!this.#sent) return;

    const given = attributes.filter((name) => this.hasAttribute(name));
    const values = Object.fromEntries(given.map((name) => [name, this.getAttribute(name)]));
    const theme = values.theme && values.theme !== "auto" ? values.theme : themeAround(this);
    const settings = JSON.stringify({ ...values, text, theme });
    if (settings !== this.#sent) this.#frame?.contentWindow?.postMessage({ settings }, "*");
    this.#sent = settings;
  }

  #inlineText() {
    const script = this.querySelector(":scope > script");
    const nodes = script ? [script] : [...this.childNodes].filter((node) => node.nodeType === Node.TEXT_NODE);
    return nodes.map((node) => node.textContent).join("");
  }

  /** @param {MessageEvent} message */
  #receive = ({ source, data, ports: [port] }) => {
    if (!this.#frame || source !== this.#frame.contentWindow) return;
    if (data.program) {
      (data.asBytes ? fetchProgram(this.site, data.program).then((response) => response.arrayBuffer()) : program(this.site, data.program))
        .then((answer) => port.postMessage(answer))
        .catch((error) => port.postMessage(error.message));
    }
    if (data.height) this.#frame.style.height = `${data.height}px`;
    if (data.failure) this.#fail(data.failure);
    if (data.event) {
      this.#frame.className = "";
      this.#update();
      this.#fire(data.event, JSON.parse(data.detail));
    }
  };

  /**
   * Shows a fault that the frame cannot. The figure tries again when it next comes into view.
   * @param {string} message
   */
  #fail(message) {
    this.#message.textContent = message;
    this.#message.hidden = false;
    this.#stop();
    this.#fire("error", { message, diagnostics: [{ severity: "error", code: "figure-stopped", message }] });
  }

  /**
   * @param {string} name
   * @param {unknown} detail
   */
  #fire(name, detail) {
    this.dispatchEvent(new CustomEvent(`cablescope-${name}`, { detail, bubbles: true, composed: true }));
  }
}

const swatch = document.createElement("canvas").getContext("2d", { willReadFrequently: true });

/**
 * Documentation themes each mark dark mode in their own way, but all of them give it light text.
 * @param {Element} element
 */
function themeAround(element) {
  if (!swatch) return "light";
  swatch.globalCompositeOperation = "copy";
  swatch.fillStyle = getComputedStyle(element).color;
  swatch.fillRect(0, 0, 1, 1);
  const [red, green, blue] = swatch.getImageData(0, 0, 1, 1).data;
  return 0.3 * red + 0.59 * green + 0.11 * blue > 140 ? "dark" : "light";
}
