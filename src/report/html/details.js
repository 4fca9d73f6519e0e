// What the page says about one pair. A page's scripts are joined into one, which starts with this.

/** @type {Record<Mark, Sign & {meaning: string}>} */
const MARKS = {
  independent: { style: "independent", isBlank: true, sign: "·", label: "independent", meaning: "The update cannot change the query's result." },
  "may-conflict": { style: "may-conflict", sign: "✕", label: "may-conflict", meaning: "The update may change the query's result." },
  confirmed: { style: "confirmed", sign: "!", label: "may-conflict, confirmed", meaning: "The update changes the query's result on the document below." },
  error: { style: "error", sign: "E", label: "error", meaning: "This pair could not be analysed." },
};

/** How many characters of a source are shown on each side of a place. */
const CONTEXT = 20000;

/**
 * Strings among `children` become text, never markup.
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {...(Node | string)} children
 */
function element(tag, attributes, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  node.append(...children.map((child) => (typeof child === "string" ? visible(child) : child)));
  return node;
}

/**
 * Replaces the characters that would reorder the text around them.
 * @param {string} text
 */
function visible(text) {
  return text.replace(/[\u202A-\u202E\u2066-\u2069]/g, "\uFFFD");
}

/** @param {Sign} shown */
function sign(shown) {
  return element("span", { class: `sign ${shown.style}`, "aria-hidden": "true" }, shown.sign);
}

/**
 * @param {Page} page
 * @param {Place} place
 */
function where(page, place) {
  return `${page.sources[place.source].name}:${place.line}:${place.column}`;
}

/**
 * @param {string} caption
 * @param {...(Node | string)} content
 */
function listing(caption, ...content) {
  return element("figure", {}, element("figcaption", {}, caption), element("pre", {}, ...content));
}

/** @param {string} text */
function startOf(text) {
  return text.length > CONTEXT ? `${text.slice(0, CONTEXT)}…` : text;
}

/**
 * @param {Page} page
 * @param {Place} place
 */
function markedSource(page, place) {
  const { text } = page.sources[place.source];
  const from = Math.max(0, place.start - CONTEXT);
  const before = (from > 0 ? "…" : "") + text.slice(from, place.start);
  const marked = element("mark", {}, startOf(text.slice(place.start, place.end)));
  return listing(where(page, place), before, marked, startOf(text.slice(place.end)));
}

/**
 * One of the two expressions. Its place may lie in a module that it imports.
 * @param {Page} page
 * @param {string} part
 * @param {Heading} heading
 * @param {Side | undefined} side
 */
function expressionSection(page, part, heading, side) {
  const title = element("h3", {}, element("span", { class: "faint" }, `${part} `), heading.name);
  const section = element("section", {}, title);
  const place = side && page.places[side.place];
  if (side && place) {
    const chain = element("p", {}, element("code", {}, side.chain), ` — ${side.description}`);
    section.append(chain, markedSource(page, place));
  }
  if (heading.source !== null && heading.source !== place?.source) {
    const { name, text } = page.sources[heading.source];
    section.append(listing(name, startOf(text)));
  }
  return section;
}

/** @param {Witness} witness */
function witnessSection({ document, variables, before, after }) {
  return element(
    "section",
    {},
    element("h3", {}, "Witness"),
    listing("a valid document", document),
    ...(variables.length > 0 ? [listing("external variables", variables.join("\n"))] : []),
    listing("result before the update", before || "(empty)"),
    listing("result after the update", after || "(empty)"),
  );
}

/**
 * @param {Page} page
 * @param {number} query
 * @param {number} update
 */
function findingOf(page, query, update) {
  return page.findings[page.cells[query * page.updates.length + update]];
}

/**
 * @param {Page} page
 * @param {number} query
 * @param {number} update
 */
function pairDetails(page, query, update) {
  const { mark, sides, reason, onlyIf, wildcard, error, unconfirmed, witness } = findingOf(page, query, update);
  const parts = [element("h2", {}, sign(MARKS[mark]), MARKS[mark].label), element("p", {}, MARKS[mark].meaning)];
  if (reason) parts.push(element("p", {}, `Reason: ${reason}`));
  if (onlyIf) parts.push(element("p", {}, `Only if ${onlyIf}`));
  if (wildcard) parts.push(element("p", {}, wildcard));
  if (unconfirmed) parts.push(element("p", {}, `Not confirmed: ${unconfirmed}`));
  if (error) {
    const place = error.place === null ? [] : [markedSource(page, page.places[error.place])];
    parts.push(element("section", {}, element("h3", {}, error.text), ...place));
  }
  parts.push(
    expressionSection(page, "Query", page.queries[query], sides && page.sides[sides[0]]),
    expressionSection(page, "Update", page.updates[update], sides && page.sides[sides[1]]),
  );
  if (witness) parts.push(witnessSection(witness));
  return parts;
}

