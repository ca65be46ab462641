// Negotiate: move the terms and the price of one link, and see what each side makes of it.

const TALKS_FUTURES = 200;

function talksLink() {
  const { links } = desk.open;
  const firms = firmNames();
  const between = links.findLastIndex((x) => firms.includes(x.seller) && firms.includes(x.buyer));
  const selling = links.findIndex((x) => firms.includes(x.seller));
  return chosen().link < links.length
    ? chosen().link
    : Math.max(between >= 0 ? between : selling, 0);
}

const percentText = (change) => `${change < 0 ? "" : "+"}${change.toFixed(2)}%`;

/** The offer as the two fields have it, and where that puts the sliders. */
function offerOf(scale, key, judged) {
  const usual = Math.min(Math.max(2 * scale.terms, 2), scale.labels.length - 1);
  const given = { terms: scale.labels[usual], price: "+0%", ...chosen().offers?.[key] };
  const listed = scale.labels.indexOf(given.terms);
  const change = given.price.endsWith("%")
    ? parseFloat(given.price)
    : (given.price / scale.price - 1) * 100;
  return {
    given,
    written: `${listed < 0 ? given.terms : listed}@${given.price}`,
    terms: listed < 0 ? (judged?.terms ?? scale.terms) : listed,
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
  const slider = (label, keys, text, move) =>
    el("input", {
      type: "range",
      "aria-label": label,
      "aria-valuetext": text,
      ...keys,
      oninput: (event) => move(+event.target.value),
    });
  const typed = (name, given, isFaulty) => {
    const key = `offer ${name}`;
    const commit = () => offer.set({ [name]: ui.typed[key].trim() });
    return field(
      key,
      { ...given, text: offer.given[name], default: "" },
      commit,
      isFaulty && blame(error, ["offer"]).text,
    );
  };
  const terms = {
    label: "Terms",
    help: "How long the buyer has to pay: net 60 is 60 days. You can also type 2/10 net 30, or net 90 with finance at 4%/year.",
    slider: slider(
      "Move the terms",
      { min: 0, max: scale.labels.length - 1, value: String(offer.terms) },
      offer.given.terms,
      (x) => offer.set({ terms: scale.labels[x] }),
    ),
  };
  const price = {
    label: "Price",
    help: "A change such as +1.5%, or a price for one unit.",
    slider: slider(
      "Move the price",
      { min: -reach, max: reach, step: 0.01, value: offer.change.toFixed(2) },
      offer.given.price,
      (x) => offer.set({ price: percentText(x) }),
    ),
  };
  return [
    aside(`Today: ${scale.label}, at ${scale.price} a unit.`),
    typed("terms", terms, error?.startsWith("offer") && !isPrice),
    typed("price", price, isPrice),
  ];
}

const QUOTES = ["Terms", "Buyer pays at most", "Seller takes at least", "Remark"];

const gainCard = (x) =>
  card(
    x.role,
    `${x.role}: ${x.name}`,
    (x.mean > 0 ? "+" : "") + x.value,
    x.interval && el("p", { class: "interval" }, x.interval),
  );

const judgement = (found) => [
  warnings(found.warnings),
  aside(
    `A gain is the change in what a party is worth at the end, against today's deal: the mean of ${futures(found.replications)}, with its 95% interval.`,
  ),
  el("div", { class: "cards" }, found.sides.map(gainCard)),
  el("p", { id: "verdict" }, found.verdict),
  el("h3", {}, "Who is hit"),
  table("Effects", ["Party", "Gain", "Chance of default", "Lowest net cash"], found.effects),
  found.quote && [
    el("h3", {}, "Break-even prices at these terms"),
    table("Break-even", QUOTES, [found.quote.cells]),
  ],
  notes("offer notes", found.notes),
  commands(found.commands),
];

function negotiateView() {
  const { links } = desk.open;
  if (!links.length)
    return panel("talks", "Negotiate", aside("This scenario has no links to negotiate on."));
  const place = talksLink();
  const link = `${links[place].seller}:${links[place].buyer}`;
  const replications = chosen().talksFutures ?? TALKS_FUTURES;
  const asked = lookUp("scale", { link });
  const menus = el(
    "div",
    { class: "row" },
    select(
      "link",
      "Link",
      links.map((x, at) => [at, linkName(x)]),
      place,
      (x) => choose({ link: +x }),
    ),
    futuresSelect("talksFutures", TALKS_FUTURES),
  );
  const laidOut = (controls, room, gains) =>
    el(
      "div",
      { class: "columns even", id: "talks" },
      el("div", { class: "stack" }, panel("offer", "Your offer", menus, controls), room),
      gains,
    );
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
          aside(
            "At its break-even price a side neither gains nor loses. Where the buyer's is above the seller's, both can gain, and the Nash deal shares that gain evenly. Drag in the chart to move your offer.",
          ),
          roomChart(scale, found, offer, reach),
          room.state !== "done" &&
            aside("This is a first look, at only the shortest and the longest terms."),
          el("p", { id: "conclusion" }, found.conclusion),
          found.nash &&
            button("Try the Nash deal", () =>
              offer.set({
                terms: scale.labels[found.nash.terms],
                price: found.nash.price.toPrecision(6),
              }),
            ),
          folded(
            "quotes",
            `The break-even prices, on ${futures(found.replications)}`,
            table(
              "Break-even prices",
              QUOTES,
              found.quotes.map((x) => x.cells),
            ),
          ),
          commands(found.commands),
        ];
  const isAtField = judged.error?.startsWith("offer");
  return laidOut(
    offerControls(scale, offer, reach, judged.error),
    panel("room", "The room for a deal", outcome(room, drawRoom)),
    panel(
      "gains",
      "What each side gains",
      isAtField ? aside("Mend the offer first.") : outcome(judged, judgement),
    ),
  );
}
