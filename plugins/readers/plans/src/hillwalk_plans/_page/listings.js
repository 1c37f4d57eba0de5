// The plan's tables. Their rows are read from the markup once, and every view is built from those.

const CELLS_AT_ONCE = 6000;
// Widths are in characters. A table that would shrink below LEAST_FIT on paper is split instead.
const PADDING = 2;
const GRID_PADDING = 0.6;
const PAPER_WIDTH = 105;
const PHONE_WIDTH = 42;
const LEAST_FIT = 0.75;

const widthOf = (columns) =>
  columns.reduce((sum, { width, paints }) => sum + width + (paints ? GRID_PADDING : PADDING), 0);
const searchable = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

class Listing {
  constructor(section) {
    this.section = section;
    this.name = section.querySelector("h2").textContent;
    const table = section.querySelector("table");
    const by = JSON.parse(section.dataset.by);
    const paints = new Map(JSON.parse(table.dataset.paints ?? "[]").map(([text, background, color]) =>
      [text, { background, color }]));
    this.columns = Array.from(table.tHead.rows[0].cells, (cell, index) => ({
      index,
      heading: cell.textContent,
      className: cell.className,
      width: Number(cell.style.getPropertyValue("--width")),
      kind: by.find((pair) => pair[1] === index)?.[0],
      paints: cell.classList.contains("cell") ? paints : undefined,
    }));
    this.rows = Array.from(table.tBodies[0].children, (row) =>
      Array.from(row.children, (cell) => cell.textContent));
    // For each kind of owner, the rows of each owner.
    this.owned = new Map(by.map(([kind, index]) => [kind, grouped(this.rows, index)]));
    this.count = section.querySelector(".count");
    this.total = this.count.textContent;
    this.body = make("div");
    table.parentNode.replaceWith(this.body);
    this.find("");
  }

  // Whether the table has one row for each owner of a kind.
  summarizes(kind) {
    return this.owned.has(kind) && [...this.owned.get(kind).values()].every((x) => x.length === 1);
  }

  // Keep the rows that hold every word of a query.
  find(query) {
    const words = searchable(query).split(/\s+/).filter(Boolean);
    if (words.length) this.texts ??= this.rows.map((row) => searchable(row.join("\n")));
    this.found = this.rows.filter((_, row) => words.every((word) => this.texts[row].includes(word)));
    this.count.textContent = words.length ? `${counted(this.found.length)} of ${this.total}` : this.total;
    this.limit = Math.max(100, Math.ceil(CELLS_AT_ONCE / this.columns.length / 100) * 100);
  }

  show(onPaper) {
    const rows = onPaper ? this.found : this.found.slice(0, this.limit);
    const tables = onPaper ? this.forPaper(rows, this.columns) : [this.table(rows, this.columns)];
    this.body.replaceChildren(...(rows.length ? tables : []));
    if (rows.length === this.found.length) return;
    const extend = (limit) => () => {
      const { scrollTop, scrollLeft } = this.body.firstChild;
      this.limit = limit;
      this.show(false);
      this.body.firstChild.scrollTo(scrollLeft, scrollTop);
      this.body.firstChild.focus({ preventScroll: true });
    };
    this.body.append(make("div", { className: "tools" },
      button(`Show more than these ${counted(rows.length)}`, extend(2 * this.limit)),
      button(`Show all ${counted(this.found.length)}`, extend(Infinity))));
  }

  table(rows, columns, caption = "") {
    const table = make("table");
    const head = table.createTHead();
    if (caption) {
      const properties = { className: "caption", colSpan: columns.length };
      head.insertRow().append(make("th", properties, caption));
    }
    head.insertRow().append(...columns.map(({ heading, className, width }) =>
      make("th", { className, scope: "col", style: `--width:${width}` }, heading)));
    const body = table.createTBody();
    // Where each owner's rows come in a run, a darker line follows the last.
    const { kind, index } = columns[0];
    const isLast = rows.map((row, at) => at + 1 < rows.length && row[index] !== rows[at + 1][index]);
    const hasRuns = kind !== undefined && isLast.filter(Boolean).length < rows.length / 2;
    rows.forEach((row, at) => {
      const properties = hasRuns && isLast[at] ? { className: "last" } : {};
      body.append(make("tr", properties, ...columns.map((column) => cellOf(row, column))));
    });
    table.style.setProperty("--fit", Math.min(1, PAPER_WIDTH / widthOf(columns)));
    const frame = make("div", { className: "frame", tabIndex: 0, role: "region" }, table);
    frame.ariaLabel = this.name;
    return frame;
  }

  // A table that turns into cards on a phone, if it is too wide for one.
  forScreen(rows, columns) {
    const frame = this.table(rows, columns);
    if (widthOf(columns) <= PHONE_WIDTH) return frame;
    frame.classList.add("cards");
    frame.querySelectorAll("td").forEach((cell, index) => {
      cell.dataset.heading = columns[index % columns.length].heading;
    });
    return frame;
  }

  // As many tables as the paper's width asks for. Each repeats the columns that name a row.
  forPaper(rows, columns, caption = "") {
    if (widthOf(columns) * LEAST_FIT <= PAPER_WIDTH) return [this.table(rows, columns, caption)];
    const keys = namingColumns(rows, columns);
    const bands = [[...keys]];
    const rest = columns.slice(keys.length);
    // A grid shrinks as far as it may and is cut into equal parts, such as three times four weeks.
    const count = Math.ceil(widthOf(rest) / Math.max(1, PAPER_WIDTH / LEAST_FIT - widthOf(keys)));
    const isGrid = rest.some((column) => column.paints);
    const isFull = (band, next) => isGrid
      ? band.length - keys.length >= rest.length / count : widthOf([...band, next]) > PAPER_WIDTH;
    for (const column of rest) {
      if (isFull(bands.at(-1), column)) bands.push([...keys]);
      bands.at(-1).push(column);
    }
    return bands.map((band, index) =>
      this.table(rows, band, `${caption || this.name}, part ${index + 1} of ${bands.length}`));
  }
}

// The first columns, up to one that has a name and not a number or a repeated owner.
function namingColumns(rows, columns) {
  const isName = ({ index, kind, className }) =>
    kind ? new Set(rows.map((row) => row[index])).size === rows.length : className !== "number";
  return columns.slice(0, columns.slice(0, 3).findIndex(isName) + 1 || 2);
}

function grouped(rows, index) {
  const groups = new Map();
  for (const row of rows) {
    if (!row[index]) continue;
    if (!groups.has(row[index])) groups.set(row[index], []);
    groups.get(row[index]).push(row);
  }
  return groups;
}

function cellOf(row, { index, className, kind, paints }) {
  const cell = document.createElement("td");
  const text = row[index];
  if (className) cell.className = className;
  if (paints) Object.assign(cell.style, paints.get(text));
  // The pickers serve the keyboard, which would else have to pass a link in every row.
  if (text) cell.append(kind ? make("a", { href: linkTo(kind, text), tabIndex: -1 }, text) : text);
  return cell;
}

const listings = Array.from(document.querySelectorAll(".listing:has(table)"), (x) => new Listing(x));

