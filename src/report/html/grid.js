// A sheet of signs. Only the cells in view exist, so its size does not slow it down.

/** The side of a cell, in pixels. */
const CELL = 26;

/**
 * A path's folders and file, which are the first to be cut short, and its last part.
 * @param {string} name
 */
function twoParts(name) {
  const at = name.includes("#") ? name.indexOf("#") : name.lastIndexOf("/", name.length - 3) + 1;
  return [element("span", {}, name.slice(0, at)), element("span", {}, name.slice(at))];
}

class Grid {
  /** The sheet's rows and columns that the filter lets through. @type {number[]} */
  rows = [];
  /** @type {number[]} */
  columns = [];
  /** The chosen cell, by its place in `rows` and `columns`. */
  row = 0;
  column = 0;
  /** The view whose cells exist. */
  drawn = "";
  /** The pixels that the headings of the rows and of the columns take. */
  margin = 0;
  heading = 0;

  /**
   * @param {Sheet} sheet
   * @param {{scroller: HTMLElement, extent: HTMLElement, window: HTMLElement}} parts
   */
  constructor(sheet, { scroller, extent, window }) {
    this.sheet = sheet;
    this.scroller = scroller;
    this.extent = extent;
    this.window = window;
    this.load(sheet);
    scroller.addEventListener("scroll", () => this.draw());
    scroller.addEventListener("keydown", (event) => this.press(event));
    scroller.addEventListener("click", ({ target }) => {
      const { row, column } = target instanceof HTMLElement ? target.dataset : {};
      if (row || column) this.choose(Number(row ?? this.row), Number(column ?? this.column));
    });
    new ResizeObserver(() => this.draw()).observe(scroller);
  }

  /**
   * Takes another sheet, for `show` to show.
   * @param {Sheet} sheet
   */
  load(sheet) {
    [this.sheet, this.columns] = [sheet, []];
    this.margin = Math.min(this.room(sheet.rows), 320, innerWidth / 3);
    this.heading = Math.min(this.room(sheet.columns), 220, innerHeight / 4);
    for (const [name, pixels] of Object.entries({ cell: CELL, margin: this.margin, heading: this.heading })) {
      this.scroller.style.setProperty(`--${name}`, `${pixels}px`);
    }
  }

  /**
   * The pixels that the longest name needs.
   * @param {{name: string}[]} headings
   */
  room(headings) {
    const ruler = document.createElement("canvas").getContext("2d");
    if (!ruler) return Infinity;
    ruler.font = getComputedStyle(this.window).font;
    return 24 + Math.ceil(headings.reduce((most, { name }) => Math.max(most, ruler.measureText(name).width), 0));
  }

  /**
   * Shows these rows and columns of the sheet, and keeps the choice if it is among them.
   * @param {number[]} rows
   * @param {number[]} columns
   */
  show(rows, columns) {
    const [query, update] = [this.rows[this.row], this.columns[this.column]];
    [this.rows, this.columns, this.drawn] = [rows, columns, ""];
    // One cell more lets the last one come into view whole.
    this.extent.style.width = `${this.margin + CELL * (columns.length + 1)}px`;
    this.extent.style.height = `${this.heading + CELL * (rows.length + 1)}px`;
    this.scroller.setAttribute("aria-rowcount", String(rows.length + 1));
    this.scroller.setAttribute("aria-colcount", String(columns.length + 1));
    this.choose(rows.indexOf(query), columns.indexOf(update));
  }

  /** The first row and column in view, and how many of each fit whole. */
  view() {
    const { scrollTop, scrollLeft, clientWidth, clientHeight } = this.scroller;
    return {
      top: Math.max(0, Math.round(scrollTop / CELL)),
      left: Math.max(0, Math.round(scrollLeft / CELL)),
      height: Math.max(1, Math.floor((clientHeight - this.heading) / CELL)),
      width: Math.max(1, Math.floor((clientWidth - this.margin) / CELL)),
    };
  }

  /**
   * Chooses the nearest cell that exists, and brings it into view.
   * @param {number} row
   * @param {number} column
   */
  choose(row, column) {
    /** @type {(low: number, value: number, high: number) => number} */
    const clamp = (low, value, high) => Math.max(low, Math.min(value, high));
    this.row = clamp(0, row, this.rows.length - 1);
    this.column = clamp(0, column, this.columns.length - 1);
    const { top, left, height, width } = this.view();
    this.scroller.scrollTo(
      CELL * clamp(this.column - width + 1, left, this.column),
      CELL * clamp(this.row - height + 1, top, this.row),
    );
    this.draw();
    if (this.rows.length > 0 && this.columns.length > 0) {
      this.sheet.onChoice(this.rows[this.row], this.columns[this.column]);
    }
  }

  /**
   * Chooses the next or the previous cell that is not blank, going round at the ends.
   * @param {1 | -1} step
   */
  chooseConflict(step) {
    const [width, count] = [this.columns.length, this.columns.length * this.rows.length];
    for (let distance = 1; distance <= count; distance++) {
      const cell = (this.row * width + this.column + step * distance + count) % count;
      const [row, column] = [Math.floor(cell / width), cell % width];
      if (!this.signAt(row, column).isBlank) return this.choose(row, column);
    }
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    const { row, column } = this;
    const { height } = this.view();
    const toCorner = event.ctrlKey || event.metaKey;
    /** @type {Record<string, (() => void) | undefined>} */
    const actions = {
      arrowup: () => this.choose(row - 1, column),
      arrowdown: () => this.choose(row + 1, column),
      arrowleft: () => this.choose(row, column - 1),
      arrowright: () => this.choose(row, column + 1),
      pageup: () => this.choose(row - height, column),
      pagedown: () => this.choose(row + height, column),
      home: () => this.choose(toCorner ? 0 : row, 0),
      end: () => this.choose(toCorner ? Infinity : row, Infinity),
      n: () => this.chooseConflict(1),
      p: () => this.chooseConflict(-1),
    };
    const action = actions[event.key.toLowerCase()];
    const isTheBrowsers = event.altKey || (toCorner && event.key !== "Home" && event.key !== "End");
    if (!action || isTheBrowsers) return;
    event.preventDefault();
    action();
  }

  /**
   * @param {number} row
   * @param {number} column
   */
  signAt(row, column) {
    return this.sheet.signAt(this.rows[row], this.columns[column]);
  }

  draw() {
    this.window.style.width = `${Math.min(this.scroller.clientWidth, this.extent.offsetWidth)}px`;
    this.window.style.height = `${Math.min(this.scroller.clientHeight, this.extent.offsetHeight)}px`;
    const view = JSON.stringify(this.view());
    if (view !== this.drawn) this.makeCells();
    this.drawn = view;

    const id = `cell-${this.row}-${this.column}`;
    for (const cell of this.window.querySelectorAll(".crossed")) cell.classList.remove("crossed");
    for (const cell of this.window.querySelectorAll(`[data-row="${this.row}"], [data-column="${this.column}"]`)) {
      cell.classList.add("crossed");
    }
    this.window.querySelector("[aria-selected]")?.removeAttribute("aria-selected");
    document.getElementById(id)?.setAttribute("aria-selected", "true");
    this.scroller.setAttribute("aria-activedescendant", id);
  }

  makeCells() {
    const { top, left, height, width } = this.view();
    const rows = [...this.rows.keys()].slice(top, top + height + 1);
    const columns = [...this.columns.keys()].slice(left, left + width + 1);
    const corner = element("div", { role: "columnheader", "aria-colindex": 1, "aria-label": this.sheet.corner });
    this.window.replaceChildren(
      element("div", { role: "row", "aria-rowindex": 1 }, corner, ...columns.map((column) => this.columnHeader(column))),
      ...rows.map((row) => {
        const cells = columns.map((column) => this.cell(row, column));
        return element("div", { role: "row", "aria-rowindex": row + 2 }, this.rowHeader(row), ...cells);
      }),
    );
  }

  /** @param {number} column */
  columnHeader(column) {
    const { name } = this.sheet.columns[this.columns[column]];
    return element("div", { role: "columnheader", title: name, "aria-colindex": column + 2, "data-column": column }, ...twoParts(name));
  }

  /** @param {number} row */
  rowHeader(row) {
    const { name } = this.sheet.rows[this.rows[row]];
    return element("div", { role: "rowheader", title: name, "aria-colindex": 1, "data-row": row }, ...twoParts(name));
  }

  /**
   * @param {number} row
   * @param {number} column
   */
  cell(row, column) {
    const { style, sign, label } = this.signAt(row, column);
    const [left, top] = [this.sheet.rows[this.rows[row]], this.sheet.columns[this.columns[column]]];
    const attributes = {
      role: "gridcell",
      id: `cell-${row}-${column}`,
      class: style,
      "aria-label": `${left.name}, ${top.name}: ${label}`,
      "aria-colindex": column + 2,
      "data-row": row,
      "data-column": column,
    };
    return element("div", attributes, sign);
  }
}

