// The page of a matrix: fills it in, and connects the filter, the grid and the details.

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

  /** @type {Mark[]} */
  const marks = ["independent", "may-conflict"];
  if (page.confirming) marks.push("confirmed");
  if (counts.error > 0) marks.push("error");
  showLegend(marks.map((mark) => MARKS[mark]));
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
  const rows = matching(page, page.queries, find("#query-filter", HTMLInputElement).value);
  const columns = matching(page, page.updates, find("#update-filter", HTMLInputElement).value);
  showFiltered(grid, rows, columns);
}

function start() {
  /** @type {Page} */
  const page = JSON.parse(part("#data").textContent ?? "");
  showOverview(page);
  showMessages(page);
  showSettings(page);
  /** @type {Sheet} */
  const sheet = {
    corner: "query",
    rows: page.queries,
    columns: page.updates,
    signAt: (query, update) => MARKS[findingOf(page, query, update).mark],
    onChoice: (query, update) => showDetails(pairDetails(page, query, update)),
  };
  const grid = new Grid(sheet, gridParts());
  applyFilter(page, grid);
  if (grid.rows.length * grid.columns.length > 0 && grid.signAt(0, 0).isBlank) grid.chooseConflict(1);
  grid.scroller.focus({ preventScroll: true });
  connectFilter(() => applyFilter(page, grid));
}

start();
