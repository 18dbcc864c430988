// What only the workbench page needs from JavaScript.

/**
 * Holds on to whatever is dropped on the page until the program can take it.
 * @returns {() => (File | FileSystemEntry)[][]} Gives the drops so far, and ends the holding.
 */
export function holdDrops() {
  /** @type {(File | FileSystemEntry)[][]} */
  const drops = [];
  const holding = new AbortController();
  /** @param {DragEvent} event */
  const accept = (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    if (event.type !== "drop") return;
    drops.push(filesOf(event.dataTransfer));
    document.getElementById("boot-drop")?.removeAttribute("hidden");
  };
  for (const type of /** @type {const} */ (["dragenter", "dragover", "drop"])) {
    addEventListener(type, accept, { signal: holding.signal });
  }
  return () => {
    holding.abort();
    return drops;
  };
}

/**
 * Returns the files and folders of a drop or paste. They can only be taken while its event is being handled.
 * @param {DataTransfer} transfer
 */
export function filesOf(transfer) {
  return [...transfer.items].flatMap((item) => {
    const entry = item.webkitGetAsEntry();
    return /** @type {File | FileSystemEntry | null} */ (entry?.isDirectory ? entry : item.getAsFile()) ?? [];
  });
}

/**
 * Takes a Web Lock, unless another tab has it.
 * @param {string} name
 * @returns {Promise<(() => void) | null>} A function that frees the lock.
 */
export function holdLock(name) {
  return new Promise((resolve, reject) => {
    navigator.locks
      .request(name, { ifAvailable: true }, (lock) => (lock ? new Promise((free) => resolve(() => free(null))) : resolve(null)))
      .catch(reject);
  });
}
