// The manual's search page. search-index.js, which is loaded first, defines the sections.

const form = /** @type {HTMLFormElement} */ (document.querySelector("form"));
const box = /** @type {HTMLInputElement} */ (form.querySelector("input"));

/** So that "discretization" finds "discretisation", and "f-I" finds "f–I". It keeps each letter's place. */
const fold = (/** @type {string} */ text) => text.toLowerCase().replaceAll("z", "s").replaceAll("–", "-");

/**
 * Returns the sections that hold every word, with those first whose headings do.
 * @param {string[]} words
 */
function find(words) {
  const scored = manualSections.map((section) => {
    const [title, text] = [fold(section.title), fold(section.text)];
    const scores = words.map((word) => 5 * Number(title.includes(word)) + Math.sqrt(text.split(word).length - 1));
    return { section, score: scores.includes(0) ? 0 : scores.reduce((a, b) => a + b, 0) };
  });
  return scored.filter(({ score }) => score > 0).sort((a, b) => b.score - a.score).map(({ section }) => section);
}

/**
 * @param {typeof manualSections[0]} section
 * @param {string[]} words
 */
function describe({ address, title, text }, words) {
  const word = words.find((word) => fold(text).includes(word)) ?? "";
  const at = fold(text).indexOf(word);
  const start = at < 70 ? 0 : text.lastIndexOf(" ", at - 60) + 1;
  const end = at + word.length;
  const excerpt = document.createElement("span");
  const mark = Object.assign(document.createElement("mark"), { textContent: text.slice(at, end) });
  excerpt.append((start ? "… " : "") + text.slice(start, at), mark, text.slice(end).replace(/^(.{120}\S*) .*/, "$1 …"));
  const item = document.createElement("li");
  item.append(Object.assign(document.createElement("a"), { href: address, textContent: title }), excerpt);
  return item;
}

function search() {
  const words = fold(box.value).split(/\s+/).filter(Boolean);
  const found = find(words);
  const count = found.length === 1 ? "1 section" : `${found.length} sections`;
  document.querySelector("[role=status]")?.replaceChildren(words.length ? `${count} found.` : "Type some words in the box above.");
  document.querySelector(".index ul")?.replaceChildren(...found.map((section) => describe(section, words)));
}

box.value = new URLSearchParams(location.search).get("q") ?? "";
box.addEventListener("input", search);
box.addEventListener("change", () => history.replaceState(null, "", "?" + new URLSearchParams({ q: box.value })));
box.focus();
search();

export {};
