// The shapes that stand for parties, so that no state is told by colour alone. Each has radius 1.

const CIRCLE = "M-1 0A1 1 0 0 0 1 0A1 1 0 0 0-1 0Z";
const GLYPHS = [
  { shape: CIRCLE, fill: "white", edge: COLOUR.ink, sign: "M-.42 .02L-.12 .34L.44-.32" },
  {
    shape: "M0-1.15L1.15 .9H-1.15Z",
    fill: COLOUR.overdue,
    edge: COLOUR.overdue,
    sign: "M0-.35V.2M0 .55V.56",
    signColour: "white",
  },
  {
    shape: "M0-1.15L1.15 0L0 1.15L-1.15 0Z",
    fill: COLOUR.hold,
    edge: COLOUR.ink,
    sign: "M-.2-.33V.33M.2-.33V.33",
  },
  {
    shape: "M-.55-1L0-.45L.55-1L1-.55L.45 0L1 .55L.55 1L0 .45L-.55 1L-1 .55L-.45 0L-1-.55Z",
    fill: COLOUR.ink,
    edge: COLOUR.ink,
  },
  { shape: "M-1 0L-.5-.87H.5L1 0L.5 .87H-.5Z", fill: COLOUR.pale, edge: COLOUR.grey },
].map((glyph) => ({ ...glyph, path: new Path2D(glyph.shape), signPath: new Path2D(glyph.sign) }));
const OUTSIDER = GLYPHS.length - 1;

function paintGlyph(pen, kind, [x, y], radius) {
  const glyph = GLYPHS[kind];
  pen.save();
  pen.transform(radius, 0, 0, radius, x, y);
  Object.assign(pen, { fillStyle: glyph.fill, strokeStyle: glyph.edge, lineJoin: "round" });
  pen.lineWidth = clamp(radius / 8, 0.7, 1.8) / radius;
  pen.fill(glyph.path);
  pen.stroke(glyph.path);
  if (radius >= 8) {
    Object.assign(pen, { strokeStyle: glyph.signColour ?? COLOUR.ink, lineCap: "round" });
    pen.lineWidth = 0.17;
    pen.stroke(glyph.signPath);
  }
  pen.restore();
}

const keyEntry = (label, attributes, width = 14) =>
  html(
    "li",
    {},
    svg(
      "svg",
      { width, height: 14, viewBox: `${-width / 10} -1.4 ${width / 5} 2.8`, "aria-hidden": true },
      svg("path", attributes),
    ),
    label,
  );

const keyDot = (label, fill) => keyEntry(label, { d: CIRCLE, fill });
const keyBlock = (label, fill) => keyEntry(label, { d: "M-1-1H1V1H-1Z", fill });
const keyLine = (label, stroke, width, dashes) =>
  keyEntry(
    label,
    { d: "M-2.2 0H2.2", stroke, "stroke-width": width / 5, "stroke-dasharray": dashes },
    22,
  );
const keyGlyph = (label, { shape, fill, edge }) =>
  keyEntry(label, { d: shape, fill, stroke: edge, "stroke-width": 0.22 });

function networkKey(run, stateNames, isUpright) {
  const [goods, money] = isUpright ? ["goods ↓", "money ↑"] : ["goods →", "← money"];
  return [
    run.detail && [
      run.routes.some((route) => route.has_goods) && keyBlock(goods, COLOUR.goods),
      keyDot(money, COLOUR.money),
      keyLine("unpaid bills", COLOUR.overdue, 4, "1.1 .55"),
    ],
    stateNames.map((name, state) => keyGlyph(name, GLYPHS[state])),
    run.parties.length > run.firms && keyGlyph("supplier or customer", GLYPHS[OUTSIDER]),
  ];
}
