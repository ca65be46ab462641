// Each render builds the whole page afresh, and this brings the shown one into line with it. Nodes
// that stay are kept, and with them the focus, a click under way, an open menu and the timeline.

const HANDLERS = [
  ...["onclick", "oninput", "onchange", "onkeydown", "onblur", "onsubmit"],
  ...["ondragover", "ondrop", "onpointerdown", "onpointermove"],
];

/** Like `html` and `svg`, but handlers and `value` are properties, and false leaves a key out. */
const maker =
  (make) =>
  (tag, given = {}, ...children) => {
    const isProperty = ([name]) => HANDLERS.includes(name) || name === "value";
    const entries = Object.entries(given).filter(([, value]) => value !== false && value !== null);
    const element = make(tag, Object.fromEntries(entries.filter((x) => !isProperty(x))), children);
    return Object.assign(element, Object.fromEntries(entries.filter(isProperty)));
  };
const el = maker(html);
const shape = maker(svg);

const identity = (node) => `${node.nodeName} ${node.dataset?.key ?? node.id ?? ""}`;

function morphChildren(shown, wanted) {
  const spare = new Map();
  for (const node of shown.childNodes) {
    if (!spare.has(identity(node))) spare.set(identity(node), []);
    spare.get(identity(node)).push(node);
  }
  const nodes = wanted.map((node) => {
    const old = spare.get(identity(node))?.shift();
    return old ? morph(old, node) : node;
  });
  for (const node of [...spare.values()].flat()) node.remove();
  nodes.forEach((node, place) => {
    if (shown.childNodes[place] !== node) shown.insertBefore(node, shown.childNodes[place] ?? null);
  });
}

function morph(shown, wanted) {
  if (shown.nodeType === Node.TEXT_NODE) {
    if (shown.data !== wanted.data) shown.data = wanted.data;
    return shown;
  }
  for (const name of shown.getAttributeNames()) {
    if (name !== "open" && !wanted.hasAttribute(name)) shown.removeAttribute(name);
  }
  for (const { name, value } of wanted.attributes) {
    if (shown.getAttribute(name) !== value) shown.setAttribute(name, value);
  }
  for (const name of HANDLERS) shown[name] = wanted[name];
  const { value } = wanted;
  morphChildren(shown, [...wanted.childNodes]);
  if (shown.matches("input, select") && shown.value !== value) shown.value = value;
  return shown;
}
