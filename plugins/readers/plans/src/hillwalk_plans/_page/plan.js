// The controls, and the view that the URL's fragment asks for: the whole plan, one owner, or sheets.

const FEWEST_ROWS_TO_SEARCH = 15;
const root = document.documentElement;
const sheets = make("div", { id: "sheets" });
const pickers = new Map();
let view = {};

function viewOf(fragment) {
  try {
    const isStack = fragment.startsWith("#sheets/");
    const [kind, owner] = fragment.slice(isStack ? "#sheets/".length : 1).split("=").map(decodeURIComponent);
    if (isStack && owners.has(kind)) return { kind };
    return owners.get(kind)?.has(owner) ? { kind, owner } : {};
  } catch {
    return {}; // the fragment is not well encoded
  }
}

function draw(onPaper) {
  const { kind, owner } = view;
  const names = kind === undefined ? [] : owner === undefined ? owners.get(kind) : [owner];
  sheets.replaceChildren(sheetsOf(kind, names, onPaper));
  if (kind === undefined) for (const listing of listings) listing.show(onPaper);
}

function show(wanted) {
  view = wanted;
  const { kind, owner } = view;
  root.classList.toggle("picked", owner !== undefined);
  root.classList.toggle("stacked", kind !== undefined && owner === undefined);
  for (const [each, picker] of pickers) picker.value = (each === kind && owner) || "";
  back.hidden = kind === undefined;
  printer.textContent = owner ? "Print this sheet" : kind ? "Print these sheets" : "Print the plan";
  draw(false);
  picture?.bringOut(kind, owner);
}

// Show a view at once, so that `follow` has nothing to do and leaves the page where it is scrolled.
function go(fragment) {
  show(viewOf(fragment));
  location.hash = fragment;
}

function follow() {
  const wanted = viewOf(location.hash);
  if (wanted.kind === view.kind && wanted.owner === view.owner) return;
  show(wanted);
  if (wanted.kind !== undefined) scrollTo(0, 0);
}

function pickerOf(kind) {
  const picker = make("select", { onchange: () => go(picker.value && linkTo(kind, picker.value)) });
  picker.add(new Option(`All ${counted(owners.get(kind).size)}`, ""));
  for (const owner of owners.get(kind)) picker.add(new Option(owner, owner));
  picker.ariaLabel = capitalized(kind);
  pickers.set(kind, picker);
  return make("label", {}, capitalized(kind), picker);
}

function addFinder() {
  const box = make("input", { type: "search" });
  box.oninput = () => {
    for (const listing of listings) listing.find(box.value);
    draw(false);
  };
  const label = make("label", {}, "Find in the tables", box);
  document.querySelector(".listing").before(make("div", { id: "finder", className: "tools overall" }, label));
}

// Paper gets every row and every folded list, in tables that fit its width.
let unfolded = null;
function prepare(onPaper) {
  if (onPaper === (unfolded !== null)) return;
  const lists = unfolded ?? document.querySelectorAll("#plan details:not([open])");
  for (const list of lists) list.open = onPaper;
  unfolded = onPaper ? lists : null;
  draw(onPaper);
}

const back = button("Whole plan", () => {
  go("");
  pickers.values().next().value.focus();
});
const printer = button("", () => print());
const stackers = [...owners.keys()].map((kind) => button(`A sheet for each ${kind}`, () => {
  go(linkToSheets(kind));
  printer.focus();
}));
const plan = document.getElementById("plan");
plan.before(make("div", { className: "tools" }, ...[...owners.keys()].map(pickerOf), printer, ...stackers, back));
plan.append(sheets);
if (listings.some((listing) => listing.rows.length >= FEWEST_ROWS_TO_SEARCH)) addFinder();
root.classList.add("ready");
show(viewOf(location.hash));
addEventListener("hashchange", follow);
addEventListener("beforeprint", () => prepare(true));
addEventListener("afterprint", () => prepare(false));
