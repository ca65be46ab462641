// The supply chain as a map to click on. Goods flow to the right, or downwards where it is narrow.

const NODE = { height: 40, least: 84, most: 150, tile: 17, named: 50, gap: 30, rowGap: 6 };
const MOST_TAB_STOPS = 25; // past this the keyboard uses the menu, and skips the map
const MOST_IN_LINE = 14;
const TABLES = { firm: "firms", supplier: "suppliers", customer: "customers" };

/** Each party's middle and size. A tier too long for one line is folded into several. */
function layOut(width) {
  const tiers = [];
  for (const party of desk.open.parties) (tiers[party.column] ??= []).push(party);
  const longest = Math.max(...tiers.map((x) => x.length));
  const [rows, folds] = [Math.min(longest, MOST_IN_LINE), Math.ceil(longest / MOST_IN_LINE)];
  const isDown =
    tiers.length * (NODE.least + NODE.gap) > width && longest * (NODE.least + NODE.rowGap) <= width;
  const [across, down] = isDown ? [rows, tiers.length] : [tiers.length, rows];
  const [gap, downGap] = isDown ? [NODE.rowGap, 24] : [NODE.gap, NODE.rowGap];
  const step = Math.max(width / across, Math.max(NODE.least, folds * NODE.tile) + gap);
  const height = rows > 4 && !isDown ? 28 : NODE.height;
  const boxes = new Map();
  tiers.forEach((parties, tier) => {
    const lines = Math.ceil(parties.length / MOST_IN_LINE);
    const inLine = Math.ceil(parties.length / lines);
    const pitch = Math.min((step - gap) / lines, NODE.most + (rows > 4 ? 60 : 0));
    parties.forEach((party, place) => {
      const row = (place % inLine) + (rows - inLine) / 2;
      const shift = (Math.floor(place / inLine) - (lines - 1) / 2) * pitch;
      const [x, y] = isDown ? [row, tier] : [tier, row];
      const middle = [(x + 0.5) * step + shift, (y + 0.5) * (height + downGap)];
      boxes.set(party.name, { tier, middle, size: [pitch - (lines > 1 ? 3 : 0), height] });
    });
  });
  return { boxes, isDown, isFolded: folds > 1, size: [across * step, down * (height + downGap)] };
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

function linkShape(link, place, { boxes, isDown }, isPicked) {
  const [seller, buyer] = [boxes.get(link.seller), boxes.get(link.buyer)];
  const [from, to] = [seller.middle, buyer.middle];
  const [axis, other] = isDown ? [1, 0] : [0, 1];
  const isBeside = from[axis] === to[axis];
  const along = isBeside ? other : axis;
  const way = Math.sign(to[along] - from[along]);
  const [start, end] = [[...from], [...to]];
  start[along] += (way * seller.size[along]) / 2;
  end[along] -= (way * buyer.size[along]) / 2;
  // A link back up the chain is set off, so that it does not hide the one that it answers.
  if (way < 0) for (const point of [start, end]) point[1 - along] += 9;
  // One that skips a tier bows round it.
  const bend = start.map((x, at) => (x + end[at]) / 2);
  if (Math.abs(seller.tier - buyer.tier) > 1) bend[other] -= NODE.height;
  const d = `M${start}Q${bend} ${end}`;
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

function partyShape(party, { boxes }, isPicked, risk) {
  const { middle, size } = boxes.get(party.name);
  const [x, y, width, height] = [...middle, ...size];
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
    width > NODE.named &&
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
    // Among so many, only the links of what is picked can be followed.
    const links = desk.open.links.map(
      (link, place) =>
        (!layout.isFolded ||
          isPicked(["links", place]) ||
          [link.seller, link.buyer].includes(picked[1])) &&
        linkShape(link, place, layout, isPicked),
    );
    return svg(
      "svg",
      {
        width: Math.floor(layout.size[0]),
        height: layout.size[1],
        role: "group",
        "aria-label": "The supply chain",
      },
      links,
      desk.open.parties.map((party) =>
        partyShape(party, layout, isPicked, risks.get(party.name)?.[0]),
      ),
    );
  };
  return fitting("map", draw, { id: "map" });
}
