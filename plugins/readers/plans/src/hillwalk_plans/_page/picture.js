// The picture: zooming, and bringing out one owner's artists.

const MOST_ZOOM = 32;
const MOST_ZOOM_ON_OWNER = 8;
const MOST_PALE = 100; // artists of a map that stay in view, paled, beside the chosen ones
const LARGEST_MARK = 12; // in points
const MARGIN = 1.25; // how much wider than an owner's artists the view of them is

class Picture {
  constructor(frame) {
    this.frame = frame;
    this.artists = [...frame.querySelectorAll("[data-owner]")];
    this.isMap = frame.classList.contains("map");
    frame.classList.toggle("crowded", this.isMap && this.artists.length > MOST_PALE);
    this.zoom = 1;
    this.out = button("Zoom out", () => this.zoomBy(1 / 2));
    this.in = button("Zoom in", () => this.zoomBy(2));
    this.whole = button("Whole picture", () => this.zoomBy(0));
    frame.after(make("div", { className: "tools" }, this.in, this.out, this.whole));
    this.enable();
    frame.onclick = ({ target }) => {
      const { kind, owner } = target.closest("[data-owner]")?.dataset ?? {};
      if (owners.get(kind)?.has(owner)) location.hash = linkTo(kind, owner);
    };
    frame.onpointerover = ({ target }) => {
      const { kind, owner } = target.closest("[data-owner]")?.dataset ?? {};
      frame.title = kind ? titleOf(kind, owner) : "";
    };
  }

  enable() {
    this.out.disabled = this.whole.disabled = this.zoom === 1;
    this.in.disabled = this.zoom === MOST_ZOOM;
  }

  // Zoom, and center the frame on a point of the window. By default the frame's center stays.
  zoomBy(factor, point = centerOf(this.frame.getBoundingClientRect())) {
    const { frame } = this;
    const drawing = frame.firstElementChild;
    const before = drawing.getBoundingClientRect();
    if (!before.width) return;
    this.zoom = Math.min(MOST_ZOOM, Math.max(1, this.zoom * factor));
    if (this.isMap && this.zoom > 1) this.marks ??= findMarks(drawing);
    frame.classList.toggle("zoomed", this.zoom > 1);
    // A width in pixels keeps the place in view when the window's size changes.
    frame.style.setProperty("--zoomed-width", this.zoom > 1 ? `${this.zoom * frame.offsetWidth}px` : "");
    if (this.isMap) frame.style.setProperty("--ink-scale", this.zoom ** -0.6);
    frame.style.aspectRatio = this.zoom > 1 ? Math.min(1.5, before.width / before.height) : "";
    const scale = drawing.getBoundingClientRect().width / before.width;
    frame.scrollTo(
      (point.x - before.left) * scale - frame.clientWidth / 2,
      (point.y - before.top) * scale - frame.clientHeight / 2);
    this.enable();
  }

  // Bring out an owner's artists, and on a map close in on them. With no owner, show everything.
  bringOut(kind, owner) {
    const isChosen = ({ dataset }) => dataset.kind === kind && dataset.owner === owner;
    const chosen = this.artists.filter(isChosen);
    for (const artist of this.artists) artist.classList.toggle("chosen", isChosen(artist));
    this.frame.classList.toggle("picking", chosen.length > 0);
    const boxes = chosen.map((artist) => artist.getBoundingClientRect()).filter((x) => x.width || x.height);
    if (!boxes.length) return this.zoomBy(0);
    const box = boxes.reduce(union);
    const height = Math.min(this.frame.clientHeight, 0.8 * innerHeight);
    const factor = Math.min(this.frame.clientWidth / box.width, height / box.height) / MARGIN;
    // A slight zoom would cut off the axes and the legend, and show little more.
    const closesIn = this.isMap && this.zoom * factor >= 1.5;
    this.zoomBy(closesIn ? Math.min(factor, MOST_ZOOM_ON_OWNER / this.zoom) : 0, centerOf(box));
  }
}

// Find the small filled shapes, such as a depot's square or an arrowhead, and give them a class.
function findMarks(drawing) {
  const marks = [...drawing.querySelectorAll('g > path[clip-path][style*="fill: #"]')].filter((path) => {
    const { width, height } = path.getBBox();
    return Math.max(width, height) <= LARGEST_MARK;
  });
  for (const mark of marks) mark.classList.add("mark");
  return marks;
}

const centerOf = (box) => ({ x: box.left + box.width / 2, y: box.top + box.height / 2 });

function union(one, other) {
  const left = Math.min(one.left, other.left);
  const top = Math.min(one.top, other.top);
  const right = Math.max(one.right, other.right);
  return new DOMRect(left, top, right - left, Math.max(one.bottom, other.bottom) - top);
}

const pictureFrame = document.querySelector(".picture");
const picture = pictureFrame && new Picture(pictureFrame);

