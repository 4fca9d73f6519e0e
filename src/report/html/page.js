// Fills in the page, and connects the filter, the grid and the details.

/**
 * @template {HTMLElement} T
 * @param {string} selector
 * @param {new () => T} kind
 */
function find(selector, kind) {
  const found = document.querySelector(selector);
  if (!(found instanceof kind)) throw new Error(`the page has no ${selector}`);
  return found;
}

/** @param {string} selector */
function part(selector) {
  return find(selector, HTMLElement);
}

/**
 * @param {number} count
 * @param {string} one
 * @param {string} many
 */
function counted(count, one, many = `${one}s`) {
  return `${count} ${count === 1 ? one : many}`;
}

/** @param {Page} page */
function showOverview(page) {
  /** @type {Record<Mark, number>} */
  const counts = { independent: 0, "may-conflict": 0, confirmed: 0, error: 0 };
  for (const finding of page.cells) counts[page.findings[finding].mark]++;
  part("#summary").textContent =
    `${counted(page.queries.length, "query", "queries")} and ${counted(page.updates.length, "update")}: ` +
    `${counts.independent} independent, ${counts["may-conflict"] + counts.confirmed} may-conflict` +
    (page.confirming ? ` (${counts.confirmed} confirmed)` : "") +
    (counts.error > 0 ? `, ${counts.error} error` : "");
  part("#settings").textContent = visible(page.settings.map((setting) => setting.join(": ")).join(" · "));
  part("#custom-rules").textContent = visible(page.customRules ?? "");
  part("#custom-rules").hidden = page.customRules === null;

  /** @type {Mark[]} */
  const marks = ["independent", "may-conflict"];
  if (page.confirming) marks.push("confirmed");
  if (counts.error > 0) marks.push("error");
  part("#legend").append(...marks.map((mark) => element("span", {}, sign(mark), MARKS[mark].label)));
}

/** @param {Page} page */
function showMessages(page) {
  const totals = ["error", "warning", "note"].flatMap((severity) => {
    const count = page.messages.filter((message) => message.severity === severity).length;
    return count > 0 ? [counted(count, severity)] : [];
  });
  part("#messages").hidden = totals.length === 0;
  part("#messages summary").textContent = `In the whole report: ${totals.join(", ")}`;
  for (const { severity, text, place } of page.messages) {
    const at = place === null ? "" : ` ${where(page, page.places[place])}`;
    const line = element("p", {}, element("b", {}, `${severity}: `), text, element("span", { class: "faint" }, at));
    part("#messages").append(line);
  }
}

/**
 * The headings whose name or source has `wanted` in it, in any case.
 * @param {Page} page
 * @param {Heading[]} headings
 * @param {string} wanted
 */
function matching(page, headings, wanted) {
  const lowered = wanted.trim().toLowerCase();
  return [...headings.keys()].filter((index) => {
    const { name, source } = headings[index];
    const texts = source === null ? [name] : [name, page.sources[source].text];
    return texts.some((text) => text.toLowerCase().includes(lowered));
  });
}

/**
 * @param {Page} page
 * @param {Grid} grid
 */
function applyFilter(page, grid) {
  let rows = matching(page, page.queries, find("#query-filter", HTMLInputElement).value);
  let columns = matching(page, page.updates, find("#update-filter", HTMLInputElement).value);
  if (find("#conflicts-only", HTMLInputElement).checked) {
    /** @type {(query: number, update: number) => boolean} */
    const isOpen = (query, update) => findingOf(page, query, update).mark !== "independent";
    rows = rows.filter((query) => columns.some((update) => isOpen(query, update)));
    columns = columns.filter((update) => rows.some((query) => isOpen(query, update)));
  }
  const pairs = rows.length * columns.length;
  part("#shown").textContent = pairs < page.cells.length ? `${pairs} of ${counted(page.cells.length, "pair")} shown` : "";
  if (pairs === 0) part("#details").replaceChildren(element("p", {}, "No pair passes the filter."));
  grid.show(rows, columns);
}

/** @param {HTMLElement[]} content */
function showDetails(content) {
  const details = part("#details");
  details.replaceChildren(...content);
  for (const mark of details.querySelectorAll("mark")) {
    mark.parentElement?.scrollTo(0, mark.offsetTop - mark.parentElement.clientHeight / 2);
  }
}

function start() {
  /** @type {Page} */
  const page = JSON.parse(part("#data").textContent ?? "");
  showOverview(page);
  showMessages(page);
  const parts = { scroller: part("#scroller"), extent: part("#extent"), window: part("#window") };
  const grid = new Grid(page, parts, (query, update) => showDetails(pairDetails(page, query, update)));
  applyFilter(page, grid);
  if (grid.rows.length * grid.columns.length > 0 && grid.markAt(0, 0) === "independent") grid.chooseConflict(1);
  parts.scroller.focus({ preventScroll: true });

  const filter = part("[role=search]");
  filter.addEventListener("input", () => applyFilter(page, grid));
  filter.addEventListener("keydown", ({ key }) => {
    if (key === "Enter") parts.scroller.focus();
  });
  document.addEventListener("keydown", (event) => {
    if (event.key !== "/" || event.target instanceof HTMLInputElement) return;
    event.preventDefault();
    part("#query-filter").focus();
  });
}

start();
