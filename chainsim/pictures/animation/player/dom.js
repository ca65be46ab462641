// Building elements. Text goes in only as text nodes, so a name can never become markup.

const byId = (id) => document.getElementById(id);

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value !== undefined) element.setAttribute(name, value);
  }
  element.append(...present(children));
  return element;
}

/** The nodes and strings in nested lists, without those that a condition left out. */
const present = (children) => children.flat(Infinity).filter(Boolean);

const html = (tag, attributes = {}, ...children) =>
  filled(document.createElement(tag), attributes, children);

const SVG = document.querySelector("svg").namespaceURI;
const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS(SVG, tag), attributes, children);

/** Replace what is in an element. The keyboard's focus stays on the control with its key. */
function refill(element, ...children) {
  const hasFocus = document.hasFocus() && element.contains(document.activeElement);
  const key = hasFocus && document.activeElement.dataset.key;
  element.replaceChildren(...present(children));
  if (key) (element.querySelector(`[data-key="${key}"]`) ?? element).focus({ preventScroll: true });
}

function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

const link = (key, text, click) => html("button", { class: "link", "data-key": key, click }, text);

const rootStyle = getComputedStyle(document.documentElement);
const COLOUR = Object.fromEntries(
  ["goods", "money", "payables", "receivables", "overdue", "hold", "ink", "grey", "pale"].map(
    (name) => [name, rootStyle.getPropertyValue(`--${name}`).trim()],
  ),
);
const FONT = getComputedStyle(document.body).fontFamily;

const ruler = document.createElement("canvas").getContext("2d");

function textWidth(text, size) {
  ruler.font = `${size}px ${FONT}`;
  return ruler.measureText(text).width;
}

/** A name, cut in the middle if it is wider than `width`: long ones often differ at the end. */
function fitted(text, width, size) {
  if (textWidth(text, size) <= width) return text;
  const letters = [...text];
  const cut = (count) => {
    const tail = Math.floor(count / 3);
    return [...letters.slice(0, count - tail), "…", ...letters.slice(letters.length - tail)].join("");
  };
  return cut(Math.max(firstWhere(letters.length, (x) => textWidth(cut(x), size) > width) - 1, 0));
}
