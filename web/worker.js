// The worker's script. Its first message is the compiled program, which handles the rest.
import { start } from "./start.js";

/** @param {string} message */
const fail = (message) => postMessage({ kind: "dead", message });

addEventListener("message", ({ data }) => start(data, "worker", { fail }).catch((error) => fail(String(error))), {
  once: true,
});
addEventListener("messageerror", () => fail("The worker could not read a message."));
