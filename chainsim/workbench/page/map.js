// The supply chain as a map to click on. Goods flow to the right, or downwards where it is narrow.

const NODE = { height: 40, least: 84, most: 150, gap: 30, rowGap: 6 };
const MOST_TAB_STOPS = 25; // past this the keyboard uses the menu, and skips the map
const TABLES = { firm: "firms", supplier: "suppliers", customer: "customers" };

function layOut(width) {
  const { parties } = desk.open;
  const columns = Math.max(...parties.map((x) => x.column)) + 1;
  const [top, bottom] = extent(parties.map((x) => x.row));
  const rows = bottom - top + 1;
  const isDown =
    columns * (NODE.least + NODE.gap) > width && rows * (NODE.least + NODE.rowGap) <= width;
  const [across, down] = isDown ? [rows, columns] : [columns, rows];
  const [gap, downGap] = isDown ? [NODE.rowGap, 24] : [NODE.gap, NODE.rowGap];
  const step = Math.max(width / across, NODE.least + gap);
  const height = rows > 4 && !isDown ? 28 : NODE.height;
  const spots = new Map(
    parties.map((party) => {
      const [x, y] = isDown ? [party.row - top, party.column] : [party.column, party.row - top];
      return [party.name, [(x + 0.5) * step, (y + 0.5) * (height + downGap)]];
    }),
  );
  const node = [Math.min(step - gap, NODE.most + (rows > 4 ? 60 : 0)), height];
  return { spots, node, isDown, size: [across * step, down * (height + downGap)] };
}

function pickable(address, label, isPicked, className, ...children) {
  const pick = () => pickPart(address);
  const isFew = desk.open.parties.length + desk.open.links.length <= MOST_TAB_STOPS;
  return shape(
    "g",
    {
      class: className,
      role: "button",
      tabindex: isFew ? 0 : -1,
      "aria-label": label,
      "aria-pressed": String(isPicked),
      "data-key": JSON.stringify(address),
      onclick: pick,
      onkeydown: (event) => {
        if (event.key === "Enter" || event.key === " ") (event.preventDefault(), pick());
      },
    },
    svg("title", {}, label),
    children,
  );
}

function linkShape(link, place, { spots, node, isDown }, isPicked) {
  const [from, to] = [spots.get(link.seller), spots.get(link.buyer)];
  const [axis, other] = isDown ? [1, 0] : [0, 1];
  const isBeside = from[axis] === to[axis];
  const along = isBeside ? other : axis;
  const way = Math.sign(to[along] - from[along]);
  const [start, end] = [[...from], [...to]];
  start[along] += (way * node[along]) / 2;
  end[along] -= (way * node[along]) / 2;
  // A link back up the chain is set off, so that it does not hide the one that it answers.
  if (way < 0) for (const point of [start, end]) point[1 - along] += 9;
  const d = `M${start}L${end}`;
  const lines = [
    svg("path", { d, class: "reach" }),
    svg("path", { d, class: "wire", "marker-end": "url(#arrow)" }),
  ];
  return pickable(
    ["links", place],
    `Link ${linkName(link)}`,
    isPicked(["links", place]),
    "link",
    lines,
  );
}

function partyShape(party, { spots, node: [width, height] }, isPicked, risk) {
  const [x, y] = spots.get(party.name);
  const address = [TABLES[party.role], party.name];
  const isLow = height < NODE.height;
  const remark = risk ? `${risk.value} default` : party.role;
  const both = `${party.name} ${risk?.value ?? ""}`.trim();
  const texts = isLow
    ? [[textWidth(both, 13) < width - 8 ? both : party.name, 4, ""]]
    : [
        [party.name, -2, ""],
        [remark, 13, "remark"],
      ];
  return pickable(
    address,
    `${capitalised(party.role)} ${party.name}${risk ? `, chance of default ${risk.value}` : ""}`,
    isPicked(address),
    `party ${party.role}`,
    svg("rect", {
      x: x - width / 2,
      y: y - height / 2,
      width,
      height,
      rx: party.role === "firm" ? 7 : height / 2,
      style: `--risk: ${Math.round(45 * Math.sqrt(risk?.mean ?? 0))}%`,
    }),
    texts.map(([text, below, name]) =>
      svg("text", { x, y: y + below, class: name }, fitted(text, width - 8, name ? 11 : 13)),
    ),
  );
}

/** `figures` are by firm, and start with its chance of default. */
function map(picked, figures) {
  const isPicked = (address) => JSON.stringify(address) === JSON.stringify(picked);
  const risks = new Map(Object.entries(figures ?? {}));
  const draw = (width) => {
    const layout = layOut(width);
    return svg(
      "svg",
      {
        width: Math.floor(layout.size[0]),
        height: layout.size[1],
        role: "group",
        "aria-label": "The supply chain",
      },
      desk.open.links.map((link, place) => linkShape(link, place, layout, isPicked)),
      desk.open.parties.map((party) =>
        partyShape(party, layout, isPicked, risks.get(party.name)?.[0]),
      ),
    );
  };
  return fitting("map", draw, { id: "map" });
}
