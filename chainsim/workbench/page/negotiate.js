// Negotiate: move the terms and the price of one link, and see what each side makes of it.

const TALKS_FUTURES = 200;

function talksLink() {
  const { links } = desk.open;
  const firms = firmNames();
  const between = links.findLastIndex((x) => firms.includes(x.seller) && firms.includes(x.buyer));
  const selling = links.findIndex((x) => firms.includes(x.seller));
  return chosen().link < links.length ? chosen().link : Math.max(between >= 0 ? between : selling, 0);
}

const percentText = (change) => `${change < 0 ? "" : "+"}${change.toFixed(2)}%`;

/** The offer as the two fields have it, and where that puts the sliders. */
function offerOf(scale, key, judged) {
  const usual = Math.min(Math.max(2 * scale.terms, 2), scale.labels.length - 1);
  const given = { terms: scale.labels[usual], price: "+0%", ...chosen().offers?.[key] };
  const listed = scale.labels.indexOf(given.terms);
  const change = given.price.endsWith("%") ? parseFloat(given.price) : (given.price / scale.price - 1) * 100;
  return {
    given,
    written: `${listed < 0 ? given.terms : listed}@${given.price}`,
    terms: listed < 0 ? judged?.terms ?? scale.terms : listed,
    change: Number.isFinite(change) ? change : 0,
    set: (texts) => {
      forget("offer ");
      choose({ offers: { ...chosen().offers, [key]: { ...given, ...texts } } });
    },
  };
}

/** How far the price can be moved, in per cent: a little past every break-even price. */
function priceReach(scale, room, offer) {
  const prices = (room?.quotes ?? []).flatMap((x) => [x.buyer, x.seller]).filter((x) => x !== null);
  const furthest = Math.max(...prices.map((x) => Math.abs(x / scale.price - 1) * 100), 0.3);
  return Math.min(Math.ceil(Math.max(furthest * 1.25, Math.abs(offer.change)) * 2) / 2, 90);
}

function offerControls(scale, offer, reach, error) {
  const isPrice = error?.includes("needs a price");
  const typed = (name, label, help, isFaulty) => {
    const [key, given] = [`offer ${name}`, { label, help, text: offer.given[name], default: "" }];
    return field(key, given, () => offer.set({ [name]: ui.typed[key].trim() }), isFaulty && error.replace(/^offer: /, ""));
  };
  const slider = (label, keys, text, move) =>
    el("input", { type: "range", "aria-label": label, "aria-valuetext": text, ...keys, "data-key": label, oninput: (event) => move(+event.target.value) });
  return [
    aside(`Today: ${scale.label}, at ${sized(scale.price)} a unit.`),
    slider("Move the terms", { min: 0, max: scale.labels.length - 1, value: String(offer.terms) }, offer.given.terms, (x) => offer.set({ terms: scale.labels[x] })),
    typed("terms", "Terms", "How long the buyer has to pay. You can also type 2/10 net 30, or net 90 with finance at 4%/year.", error?.startsWith("offer") && !isPrice),
    slider("Move the price", { min: -reach, max: reach, step: 0.01, value: offer.change.toFixed(2) }, offer.given.price, (x) => offer.set({ price: percentText(x) })),
    typed("price", "Price", "A change such as +1.5%, or a price for one unit.", isPrice),
  ];
}

const offerMark = (x, y) => svg("circle", { cx: x, cy: y, r: 6, fill: "white", stroke: COLOUR.ink, "stroke-width": 3 });
const nashMark = (x, y) => svg("path", { d: `M${x} ${y - 6}l6 6l-6 6l-6 -6z`, fill: COLOUR.money });
const todayMark = (x, y) => svg("rect", { x: x - 4, y: y - 4, width: 8, height: 8, fill: COLOUR.grey });

function roomChart(scale, room, offer, reach) {
  const [unit, longest] = [scale.days ?? 1, scale.labels.length - 1];
  const priceAt = (change) => scale.price * (1 + change / 100);
  const side = (name) => room.quotes.filter((x) => x[name] !== null).map((x) => [x.terms * unit, x[name]]);
  const lines = [
    { name: "The most that the buyer would pay", colour: COLOUR.goods, points: side("buyer") },
    { name: "The least that the seller would take", colour: COLOUR.overdue, dash: DASHED, points: side("seller") },
  ].filter((x) => x.points.length);
  const both = room.quotes.filter((x) => x.buyer !== null && x.seller !== null);
  const draw = (width) => {
    const frame = new Frame({
      ...{ width, height: 280, isTime: false, label: "Break-even prices by terms", yLabel: "Price of a unit" },
      xSpan: padded([0, longest * unit], 0.03),
      ySpan: [priceAt(-reach), priceAt(reach)],
      xLabel: scale.days ? "Days to pay" : "Periods to pay",
    });
    const at = (terms, price) => [frame.x(Math.min(terms, longest) * unit), frame.y(price)];
    frame.add(
      roomPieces(both).map(([low, high]) => band(frame, ...[low, high].map((x) => x.map(([terms, price]) => [terms * unit, price])), COLOUR.money)),
      lines.map((x) => curve(frame, x)),
      todayMark(...at(scale.terms, scale.price)),
      room.nash && nashMark(...at(room.nash.terms, room.nash.price)),
      offerMark(...at(offer.terms, priceAt(offer.change))),
    );
    const drag = (event) => {
      if (!event.buttons) return;
      event.currentTarget.setPointerCapture(event.pointerId);
      const box = event.currentTarget.getBoundingClientRect();
      const terms = clamp(Math.round(frame.valueAt(event.clientX - box.left) / unit), 0, longest);
      const up = (frame.bottom - (event.clientY - box.top)) / (frame.bottom - frame.top);
      offer.set({ terms: scale.labels[terms], price: percentText(reach * (2 * clamp(up, 0, 1) - 1)) });
    };
    return Object.assign(frame.element, { onpointerdown: drag, onpointermove: drag });
  };
  const marks = [
    both.length > 0 && { name: "Room for a deal", mark: patch(COLOUR.money) },
    { name: "Today", mark: todayMark(11, 6) },
    room.nash && { name: "Nash deal", mark: nashMark(11, 6) },
    { name: "Your offer", mark: svg("circle", { cx: 11, cy: 6, r: 4, fill: "white", stroke: COLOUR.ink, "stroke-width": 2 }) },
  ];
  return el("figure", {}, legend([...lines, ...marks.filter(Boolean)]), fitting("room chart", draw, { id: "room-chart" }));
}

/** Between each two terms, the part where the buyer's price is above the seller's. */
function roomPieces(quotes) {
  return quotes.slice(1).flatMap((right, at) => {
    const left = quotes[at];
    const [before, after] = [left, right].map((x) => x.buyer - x.seller);
    if (before <= 0 && after <= 0) return [];
    const between = (key) => left[key] + ((right[key] - left[key]) * before) / (before - after);
    const crossing = { terms: between("terms"), buyer: between("buyer"), seller: between("seller") };
    const ends = [before < 0 ? crossing : left, after < 0 ? crossing : right];
    return [["seller", "buyer"].map((side) => ends.map((x) => [x.terms, x[side]]))];
  });
}

const QUOTES = ["Terms", "Buyer pays at most", "Seller takes at least", "Remark"];

const gainCard = (x) =>
  card(x.role, `${x.role}: ${x.name}`, (x.mean > 0 ? "+" : "") + x.value, x.interval && el("p", { class: "interval" }, x.interval));

const judgement = (found) => [
  warnings(found.warnings),
  aside(`A gain is the change in what a party is worth at the end, against today's deal: the mean of ${futures(found.replications)}, with its 95% interval.`),
  el("div", { class: "cards" }, found.sides.map(gainCard)),
  el("p", { id: "verdict" }, found.verdict),
  el("h3", {}, "Who is hit"),
  table("Effects", ["Party", "Gain", "Chance of default", "Lowest net cash"], found.effects),
  found.quote && [el("h3", {}, "Break-even prices at these terms"), table("Break-even", QUOTES, [found.quote.cells])],
  notes("offer notes", found.notes),
  commands(found.commands),
];

function negotiateView() {
  const { links } = desk.open;
  if (!links.length) return panel("talks", "Negotiate", aside("This scenario has no links to negotiate on."));
  const place = talksLink();
  const link = `${links[place].seller}:${links[place].buyer}`;
  const replications = chosen().talksFutures ?? TALKS_FUTURES;
  const asked = lookUp("scale", { link });
  const menus = el(
    "div",
    { class: "row" },
    select("link", "Link", links.map((x, at) => [at, linkName(x)]), place, (x) => choose({ link: +x })),
    futuresSelect("talksFutures", TALKS_FUTURES),
  );
  const laidOut = (controls, room, gains) =>
    el("div", { class: "columns even", id: "talks" }, el("div", { class: "stack" }, panel("offer", "Your offer", menus, controls), room), gains);
  if (asked.isStale) return laidOut(problem(asked.error));

  const scale = asked.found;
  const offer = offerOf(scale, link, requests.get("offer")?.found);
  const judged = work("offer", { link, offer: offer.written, replications });
  const room = work("room", { link, replications });
  const reach = priceReach(scale, room.isStale ? null : room.found, offer);
  const drawRoom = (found) =>
    room.isStale
      ? aside("Working…")
      : [
          aside("At its break-even price a side neither gains nor loses. Where the buyer's is above the seller's, both can gain, and the Nash deal shares that gain evenly. Drag in the chart to move your offer."),
          roomChart(scale, found, offer, reach),
          el("p", { id: "conclusion" }, found.conclusion),
          found.nash && button("Try the Nash deal", () => offer.set({ terms: scale.labels[found.nash.terms], price: found.nash.price.toPrecision(6) })),
          folded("quotes", `The break-even prices, on ${futures(found.replications)}`, table("Break-even prices", QUOTES, found.quotes.map((x) => x.cells))),
          commands(found.commands),
        ];
  const isAtField = judged.error?.startsWith("offer");
  return laidOut(
    offerControls(scale, offer, reach, judged.error),
    panel("room", "The room for a deal", outcome(room, drawRoom)),
    panel("gains", "What each side gains", isAtField ? aside("Mend the offer first.") : outcome(judged, judgement)),
  );
}
