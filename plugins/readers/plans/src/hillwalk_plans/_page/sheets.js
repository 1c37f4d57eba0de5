// The owners, and the sheet that each is handed: its name, its summary and its rows.

// For each kind of owner, their names: in the order of a summary table, or else sorted.
const owners = new Map();
for (const kind of new Set(listings.flatMap((listing) => [...listing.owned.keys()]))) {
  const namesIn = (some) => some.flatMap((listing) => [...(listing.owned.get(kind)?.keys() ?? [])]);
  const listed = namesIn(listings.filter((listing) => listing.summarizes(kind)));
  const others = [...new Set(namesIn(listings))].sort(new Intl.Collator("en", { numeric: true }).compare);
  if (others.length) owners.set(kind, new Set([...listed, ...others]));
}

// "Vehicle 3" for the owner 3, but not "Vehicle Vehicle 3".
function titleOf(kind, owner) {
  if (owner.toLowerCase().startsWith(kind.toLowerCase())) return capitalized(owner);
  return `${capitalized(kind)}${/^\d+$/.test(owner) ? "" : ":"} ${owner}`;
}

function factsOf(row, columns) {
  const cards = columns.filter(({ index }) => row[index]).map((column) => cardOf(row, column));
  return make("dl", { className: "facts" }, ...cards);
}

// An owner's row of a grid. Blank cells keep their place, so that days line up as in a calendar.
function calendarOf(row, columns) {
  return make("dl", { className: "facts calendar" }, ...columns.map((column) => cardOf(row, column)));
}

function cardOf(row, { index, heading, paints }) {
  const card = make("div", {}, make("dt", {}, heading), make("dd", {}, row[index]));
  Object.assign(card.style, paints?.get(row[index]));
  return card;
}

function sheetsOf(kind, names, onPaper) {
  const relevant = listings.filter((listing) => listing.owned.has(kind));
  const summaries = relevant.filter((listing) => listing.summarizes(kind));
  const broken = document.querySelector("#broken h2");
  const sheets = document.createDocumentFragment();
  for (const owner of names) {
    const title = titleOf(kind, owner);
    const header = make("header", {}, make("p", { className: "origin" }, document.title));
    header.append(make("h2", {}, title));
    if (broken) header.append(make("p", { className: "warning" }, `${broken.textContent}.`));
    const sheet = make("article", { className: "sheet" }, header);
    for (const listing of relevant) {
      const rows = listing.owned.get(kind).get(owner);
      if (!rows) continue;
      const others = listing.columns.filter((column) => column.kind !== kind);
      if (summaries.includes(listing)) {
        const colored = others.filter((column) => column.paints);
        header.append(factsOf(rows[0], others.filter((column) => !column.paints)));
        if (colored.length) header.append(calendarOf(rows[0], colored));
      } else if (others.length && onPaper) {
        // The caption is part of the headings, so that every page says whose it is.
        sheet.append(make("section", {}, ...listing.forPaper(rows, others, `${listing.name} \u00b7 ${title}`)));
      } else if (others.length) {
        sheet.append(make("section", {}, make("h3", {}, listing.name), listing.forScreen(rows, others)));
      }
    }
    sheets.append(sheet);
  }
  return sheets;
}

