// What the other scripts build with. Text enters the page only as text nodes and attributes.

function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

const button = (text, onclick) => make("button", { type: "button", onclick }, text);
const capitalized = (name) => name.charAt(0).toUpperCase() + name.slice(1);
const counted = (count) => count.toLocaleString("en-US");

// The fragment #KIND=OWNER picks an owner, and #sheets/KIND shows a sheet for each of a kind.
const linkTo = (kind, owner) => `#${encodeURIComponent(kind)}=${encodeURIComponent(owner)}`;
const linkToSheets = (kind) => `#sheets/${encodeURIComponent(kind)}`;

