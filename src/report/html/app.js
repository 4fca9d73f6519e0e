// The page of an application: an overview, entry points against stores, and the matrix.

/** By whether an address is read, plus twice whether it is written. @type {Sign[]} */
const ACCESSES = [
  { style: "independent", sign: "·", label: "does not name it", isBlank: true },
  { style: "reads", sign: "R", label: "reads" },
  { style: "may-conflict", sign: "W", label: "writes" },
  { style: "may-conflict", sign: "±", label: "reads and writes" },
];

/** How many rows of each list the overview starts with. */
const FIRST_ROWS = 15;

/**
 * @param {string} title
 * @param {string[]} headings
 * @param {(() => (Node | string)[])[]} rows
 */
function titledTable(title, headings, rows) {
  if (rows.length === 0) return [];
  /** @type {(count: number) => HTMLElement[]} */
  const first = (count) => rows.slice(0, count).map((row) => element("tr", {}, ...row().map((cell) => element("td", {}, cell))));
  const body = element("tbody", {}, ...first(FIRST_ROWS));
  const head = element("thead", {}, element("tr", {}, ...headings.map((heading) => element("th", {}, heading))));
  const more = element("button", { type: "button", class: "more" }, `Show all ${rows.length}`);
  more.hidden = rows.length <= FIRST_ROWS;
  more.addEventListener("click", () => {
    body.replaceChildren(...first(rows.length));
    more.hidden = true;
  });
  return [element("h2", {}, title), element("table", {}, head, body), more];
}

/**
 * @param {ApplicationPage} page
 * @param {number[]} entries Those that pass the search.
 * @param {string} wanted
 */
function showLists(page, entries, wanted) {
  const [passes, writers] = [new Set(entries), new Set(page.writers)];
  const readers = page.entries.length - writers.size;
  /** @type {(addresses: number[]) => HTMLElement} */
  const named = (addresses) => {
    const names = addresses.slice(0, 4).map((address) => page.addresses[address]);
    return element("code", {}, [...names, ...(addresses.length > 4 ? ["…"] : [])].join(", "));
  };
  /** @type {(entry: number) => (Node | string)[]} */
  const start = (entry) => [entryLink(page, entry), page.entries[entry].routes[0] ?? page.entries[entry].kind];
  /** @type {(entry: number) => (Node | string)[]} */
  const writer = (entry) => {
    const stale = staleAfter(page, page.writers.indexOf(entry));
    const others = stale.filter((reader) => writers.has(reader)).length;
    const count = `${stale.length - others} of ${readers}${others > 0 ? ` (+${others})` : ""}`;
    return [...start(entry), named(page.entries[entry].writes.map(([address]) => address)), count];
  };
  /** @type {(entry: number) => (Node | string)[]} */
  const reader = (entry) => {
    const causes = page.writers.filter((_, update) => findingOf(page, entry, update).mark !== "independent");
    return [...start(entry), named(page.entries[entry].reads), `${causes.length} of ${writers.size}`];
  };
  /** @type {(remark: Remark) => (Node | string)[]} */
  const remark = (it) => [link(it.text, () => remarkDetails(page, it)), it.place === null ? "" : where(page, page.places[it.place])];
  /** @type {(remark: Remark) => boolean} */
  const isWanted = (it) => it.text.toLowerCase().includes(wanted) || it.entries.some((entry) => passes.has(entry));
  part("#overview").replaceChildren(
    ...titledTable("Writers", ["Entry point", "Route", "Writes", "Stale readers (+ writers)"], entries.filter((it) => writers.has(it)).map((it) => () => writer(it))),
    ...page.sections.flatMap(({ title, remarks }) => titledTable(title, ["What", "Where"], remarks.filter(isWanted).map((it) => () => remark(it)))),
    ...titledTable("Readers", ["Entry point", "Route", "Reads", "Made stale by"], entries.filter((it) => !writers.has(it)).map((it) => () => reader(it))),
  );
  part("#shown").textContent = wanted === "" ? "" : `${entries.length} of ${counted(page.entries.length, "entry point")} shown`;
}

/**
 * Each grid, with its legend and the texts by which its columns are found.
 * @param {ApplicationPage} page
 * @param {string[]} texts Those of the entry points.
 * @returns {Record<string, {sheet: Sheet, label: string, signs: Sign[], texts: string[]}>}
 */
function gridViews(page, texts) {
  const [corner, rows] = ["entry point", page.queries];
  /** @type {(entry: number, address: number) => Sign} */
  const access = (entry, address) => {
    const { reads, writes } = page.entries[entry];
    return ACCESSES[Number(reads.includes(address)) + 2 * Number(writes.some(([written]) => written === address))];
  };
  return {
    stores: {
      label: "Entry points in rows, addresses in columns",
      signs: ACCESSES,
      texts: page.addresses.map((address) => address.toLowerCase()),
      sheet: {
        corner,
        rows,
        columns: page.addresses.map((name) => ({ name: name === "*" ? "* (anything)" : name })),
        signAt: access,
        onChoice: (entry, address) => showDetails(entryDetails(page, entry, address)),
      },
    },
    matrix: {
      label: "Entry points in rows, writers in columns",
      signs: [MARKS.independent, MARKS["may-conflict"]],
      texts: page.writers.map((entry) => texts[entry]),
      sheet: {
        corner,
        rows,
        columns: page.updates,
        signAt: (entry, update) => MARKS[findingOf(page, entry, update).mark],
        onChoice: (entry, update) => showDetails(staleDetails(page, entry, update)),
      },
    },
  };
}

function startApplication() {
  /** @type {ApplicationPage} */
  const page = JSON.parse(part("#data").textContent ?? "");
  part("#summary").textContent = page.summary.join(" ");
  showSettings(page);
  showMessages(page);
  const texts = page.entries.map(({ routes, reads, writes, unknown }, entry) => {
    const addresses = [...reads, ...writes.map(([address]) => address)].map((address) => page.addresses[address]);
    return [page.queries[entry].name, ...routes, ...addresses, ...unknown].join("\n").toLowerCase();
  });
  const views = gridViews(page, texts);
  const grid = new Grid(views.matrix.sheet, gridParts());
  let current = "overview";

  /** @type {(selector: string) => string} */
  const typed = (selector) => find(selector, HTMLInputElement).value.trim().toLowerCase();
  /** @type {(all: string[], wanted: string) => number[]} */
  const having = (all, wanted) => [...all.keys()].filter((index) => all[index].includes(wanted));
  const refresh = () => {
    const entries = having(texts, typed("#query-filter"));
    if (current === "overview") showLists(page, entries, typed("#query-filter"));
    else showFiltered(grid, entries, having(views[current].texts, typed("#update-filter")));
  };
  /** @param {string} name */
  const turnTo = (name) => {
    current = name;
    for (const button of document.querySelectorAll("nav button")) button.ariaPressed = String(button.id === `to-${name}`);
    for (const shown of document.querySelectorAll(".of-grid")) shown.toggleAttribute("hidden", name === "overview");
    part("#overview").hidden = name !== "overview";
    find("#update-filter", HTMLInputElement).value = "";
    if (name === "overview") return refresh();
    grid.load(views[name].sheet);
    grid.scroller.ariaLabel = views[name].label;
    showLegend(views[name].signs);
    refresh();
    grid.scroller.focus({ preventScroll: true });
  };
  for (const name of ["overview", "stores", "matrix"]) part(`#to-${name}`).addEventListener("click", () => turnTo(name));
  connectFilter(refresh);
  turnTo("overview");
  if (page.entries.length > 0) showDetails(entryDetails(page, page.writers[0] ?? 0));
}

startApplication();
