// What every page has: its header, its messages, and a filter.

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
function showSettings(page) {
  part("#settings").textContent = visible(page.settings.map((setting) => setting.join(": ")).join(" · "));
  part("#custom-rules").textContent = visible(page.customRules ?? "");
  part("#custom-rules").hidden = page.customRules === null;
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

/** @param {HTMLElement[]} content */
function showDetails(content) {
  const details = part("#details");
  details.replaceChildren(...content);
  for (const mark of details.querySelectorAll("mark")) {
    mark.parentElement?.scrollTo(0, mark.offsetTop - mark.parentElement.clientHeight / 2);
  }
}

function gridParts() {
  return { scroller: part("#scroller"), extent: part("#extent"), window: part("#window") };
}

/** @param {Sign[]} signs */
function showLegend(signs) {
  part("#legend").replaceChildren(...signs.map((shown) => element("span", {}, sign(shown), shown.label)));
}

/**
 * Shows these rows and columns, or on request those among them that are not all blank.
 * @param {Grid} grid
 * @param {number[]} rows
 * @param {number[]} columns
 */
function showFiltered(grid, rows, columns) {
  const { sheet } = grid;
  if (find("#conflicts-only", HTMLInputElement).checked) {
    rows = rows.filter((row) => columns.some((column) => !sheet.signAt(row, column).isBlank));
    columns = columns.filter((column) => rows.some((row) => !sheet.signAt(row, column).isBlank));
  }
  const [pairs, all] = [rows.length * columns.length, sheet.rows.length * sheet.columns.length];
  part("#shown").textContent = pairs < all ? `${pairs} of ${counted(all, "pair")} shown` : "";
  if (pairs === 0) showDetails([element("p", {}, all === 0 ? "There is no pair." : "No pair passes the filter.")]);
  grid.show(rows, columns);
}

/** @param {() => void} onChange */
function connectFilter(onChange) {
  const filter = part("[role=search]");
  filter.addEventListener("input", onChange);
  filter.addEventListener("keydown", ({ key }) => {
    if (key === "Enter") part("#scroller").focus();
  });
  document.addEventListener("keydown", (event) => {
    if (event.key !== "/" || event.target instanceof HTMLInputElement) return;
    event.preventDefault();
    part("#query-filter").focus();
  });
}

