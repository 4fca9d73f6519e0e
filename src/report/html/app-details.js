// What an application's page says about one entry point, one pair, or one remark.

/**
 * A button that shows what `content` makes.
 * @param {string} text
 * @param {() => HTMLElement[]} content
 */
function link(text, content) {
  const button = element("button", { type: "button" }, text);
  button.addEventListener("click", () => showDetails(content()));
  return button;
}

/**
 * Nothing, if there are no items.
 * @param {string} title
 * @param {(Node | string)[]} items
 */
function titledList(title, items) {
  const list = element("ul", {}, ...items.map((item) => element("li", {}, item)));
  return items.length === 0 ? [] : [element("section", {}, element("h3", {}, title), list)];
}

/**
 * @param {ApplicationPage} page
 * @param {number} entry
 */
function entryLink(page, entry) {
  return link(page.queries[entry].name, () => entryDetails(page, entry));
}

/**
 * The calls from an entry point to a place, and the source there.
 * @param {ApplicationPage} page
 * @param {number} entry
 * @param {number | null} place
 */
function wayTo(page, entry, place) {
  if (place === null) return [];
  const steps = (page.entries[entry].ways[place] ?? []).map((call) => {
    const [name, from] = page.calls[call];
    const at = element("span", { class: "faint" }, ` at ${where(page, page.places[from])}`);
    return element("li", {}, name.startsWith("$") ? "uses " : "calls ", element("code", {}, name), at);
  });
  return [...(steps.length > 0 ? [element("ol", {}, ...steps)] : []), markedSource(page, page.places[place])];
}

/**
 * The entry points whose results an update may change.
 * @param {ApplicationPage} page
 * @param {number} update
 */
function staleAfter(page, update) {
  return [...page.entries.keys()].filter((entry) => findingOf(page, entry, update).mark !== "independent");
}

/**
 * @param {ApplicationPage} page
 * @param {number} reader
 * @param {number} update
 */
function staleDetails(page, reader, update) {
  const { mark, sides, reason, onlyIf, wildcard, error } = findingOf(page, reader, update);
  const meaning = `The writer ${mark === "independent" ? "cannot" : "may"} change the reader's result.`;
  const parts = [element("h2", {}, sign(MARKS[mark]), MARKS[mark].label), element("p", {}, meaning)];
  if (reason) parts.push(element("p", {}, `Reason: ${reason}`));
  if (onlyIf) parts.push(element("p", {}, `Only if ${onlyIf}`));
  if (wildcard) parts.push(element("p", {}, wildcard));
  if (error) parts.push(element("section", {}, element("h3", {}, error.text), ...wayTo(page, reader, error.place)));
  for (const [index, entry] of [reader, page.writers[update]].entries()) {
    const title = element("h3", {}, element("span", { class: "faint" }, ["Reader ", "Writer "][index]), entryLink(page, entry));
    const side = sides && page.sides[sides[index]];
    const chain = side ? [element("p", {}, element("code", {}, side.chain), ` — ${side.description}`)] : [];
    parts.push(element("section", {}, title, ...chain, ...wayTo(page, entry, side?.place ?? page.entries[entry].place)));
  }
  return parts;
}

/**
 * @param {ApplicationPage} page
 * @param {number} entry
 * @param {number} [address] One whose first write is to be shown.
 * @returns {HTMLElement[]}
 */
function entryDetails(page, entry, address) {
  const { kind, routes, place, reads, writes, unknown, error } = page.entries[entry];
  /** @type {(reader: number, update: number, other: number) => HTMLElement} */
  const pair = (reader, update, other) => link(page.queries[other].name, () => staleDetails(page, reader, update));
  /** @type {(written: number) => HTMLElement} */
  const write = (written) => link(page.addresses[written], () => entryDetails(page, entry, written));
  const update = page.writers.indexOf(entry);
  const stale = update < 0 ? [] : staleAfter(page, update);
  const causes = [...page.writers.keys()].filter((cause) => findingOf(page, entry, cause).mark !== "independent");
  const shown = writes.find(([written]) => written === address)?.[1] ?? error?.place ?? place;
  return [
    element("h2", {}, page.queries[entry].name),
    element("p", { class: "faint" }, [kind, ...routes].join(" · ")),
    ...(error ? [element("p", {}, `It may read and write anything: ${error.text}`)] : []),
    ...wayTo(page, entry, shown),
    ...titledList("Reads", reads.map((read) => page.addresses[read])),
    ...titledList("Writes", writes.map(([written]) => write(written))),
    ...titledList("Unknown functions", unknown),
    ...titledList(`Makes stale (${stale.length})`, stale.map((reader) => pair(reader, update, reader))),
    ...titledList(`Made stale by (${causes.length})`, causes.map((cause) => pair(entry, cause, page.writers[cause]))),
  ];
}

/**
 * @param {ApplicationPage} page
 * @param {Remark} remark
 */
function remarkDetails(page, { text, help, place, entries }) {
  const source = place === null ? [] : [markedSource(page, page.places[place])];
  return [
    element("h2", {}, text),
    ...(help === null ? [] : [element("p", {}, help)]),
    ...(entries.length > 0 ? wayTo(page, entries[0], place) : source),
    ...titledList("Entry points", entries.map((entry) => entryLink(page, entry))),
  ];
}

