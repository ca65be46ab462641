// The room for a deal: each side's break-even price by terms, with an offer that can be dragged.

const offerMark = (x, y) =>
  svg("circle", { cx: x, cy: y, r: 6, fill: "white", stroke: COLOUR.ink, "stroke-width": 3 });
const nashMark = (x, y) => svg("path", { d: `M${x} ${y - 6}l6 6l-6 6l-6 -6z`, fill: COLOUR.money });
const todayMark = (x, y) =>
  svg("rect", { x: x - 4, y: y - 4, width: 8, height: 8, fill: COLOUR.grey });

function roomChart(scale, room, offer, reach) {
  const [unit, longest] = [scale.days ?? 1, scale.labels.length - 1];
  const priceAt = (change) => scale.price * (1 + change / 100);
  const side = (name) =>
    room.quotes.filter((x) => x[name] !== null).map((x) => [x.terms * unit, x[name]]);
  const lines = [
    { name: "The most that the buyer would pay", colour: COLOUR.goods, points: side("buyer") },
    {
      name: "The least that the seller would take",
      colour: COLOUR.overdue,
      dash: DASHED,
      points: side("seller"),
    },
  ].filter((x) => x.points.length);
  const both = room.quotes.filter((x) => x.buyer !== null && x.seller !== null);
  const draw = (width) => {
    const frame = new Frame({
      ...{
        width,
        height: 280,
        isTime: false,
        label: "Break-even prices by terms",
        yLabel: "Price of a unit",
      },
      xSpan: padded([0, longest * unit], 0.03),
      ySpan: [priceAt(-reach), priceAt(reach)],
      xLabel: scale.days ? "Days to pay" : "Periods to pay",
    });
    const at = (terms, price) => [frame.x(Math.min(terms, longest) * unit), frame.y(price)];
    frame.add(
      roomPieces(both).map(([low, high]) =>
        band(
          frame,
          ...[low, high].map((x) => x.map(([terms, price]) => [terms * unit, price])),
          COLOUR.money,
        ),
      ),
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
      offer.set({
        terms: scale.labels[terms],
        price: percentText(reach * (2 * clamp(up, 0, 1) - 1)),
      });
    };
    return Object.assign(frame.element, { onpointerdown: drag, onpointermove: drag });
  };
  const marks = [
    both.length > 0 && { name: "Room for a deal", mark: patch(COLOUR.money) },
    { name: "Today", mark: todayMark(11, 6) },
    room.nash && { name: "Nash deal", mark: nashMark(11, 6) },
    {
      name: "Your offer",
      mark: svg("circle", {
        cx: 11,
        cy: 6,
        r: 4,
        fill: "white",
        stroke: COLOUR.ink,
        "stroke-width": 2,
      }),
    },
  ];
  return el(
    "figure",
    {},
    legend([...lines, ...marks.filter(Boolean)]),
    fitting("room chart", draw, { id: "room-chart" }),
  );
}

/** Between each two terms, the part where the buyer's price is above the seller's. */
function roomPieces(quotes) {
  return quotes.slice(1).flatMap((right, at) => {
    const left = quotes[at];
    const [before, after] = [left, right].map((x) => x.buyer - x.seller);
    if (before <= 0 && after <= 0) return [];
    const between = (key) => left[key] + ((right[key] - left[key]) * before) / (before - after);
    const crossing = {
      terms: between("terms"),
      buyer: between("buyer"),
      seller: between("seller"),
    };
    const ends = [before < 0 ? crossing : left, after < 0 ? crossing : right];
    return [["seller", "buyer"].map((side) => ends.map((x) => [x.terms, x[side]]))];
  });
}
