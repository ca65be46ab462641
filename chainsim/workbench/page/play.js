// Play: run one firm turn by turn, and then see how the policies would have done.

const POSITION = [
  ["demand", "Latest demand", "Units ordered from you since your last turn."],
  ["stock", "In stock", "Before today's deliveries."],
  ["backlog", "Backlog", "Units that your buyers are waiting for."],
  ["on_order", "On order", "Ordered, and not yet here."],
  ["cash", "Cash", "In the bank."],
  ["overdue", "Overdue", "Bills that you have not paid on time."],
  ["credit_room", "Credit left", "What you can still borrow."],
  [
    "working_capital",
    "Working capital",
    "Your score: cash, stock and receivables, less what you owe.",
  ],
];

function startPanel() {
  const buyers = firmNames().filter((name) => desk.open.links.some((x) => x.buyer === name));
  if (!buyers.length)
    return panel(
      "start",
      "Play a firm",
      aside("No firm here buys anything, so none has orders to place."),
    );
  const firm = buyers.includes(chosen().player) ? chosen().player : buyers.at(-1);
  const seed = {
    label: "Seed",
    text: String(desk.open.seed),
    default: "",
    help: "The same seed gives the same demand, so a class can compare scores.",
  };
  const start = (event) => {
    event.preventDefault();
    const text = textAt("seed", seed).trim();
    act("play", { firm, seed: /^\d{1,15}$/.test(text) ? +text : text }, "seed", () =>
      setTimeout(() => byId("order")?.focus()),
    );
  };
  return panel(
    "start",
    "Play a firm",
    el(
      "p",
      {},
      "Take the place of one firm. In each period you say how much to order and whom to pay, seeing only what that firm could know. The other firms follow their policies. Try to end with as much working capital as you can: cash, stock and what you are owed, less what you owe.",
    ),
    el(
      "form",
      { onsubmit: start },
      select(
        "player",
        "Firm",
        buyers.map((x) => [x, x]),
        firm,
        (player) => choose({ player }),
      ),
      field("seed", seed, null, errors.has("seed") && blame(errors.get("seed"), ["seed"]).text),
      el("button", { class: "primary" }, "Start the game"),
    ),
  );
}

function decision(match) {
  const last = match.turns.at(-1)?.order;
  const units = {
    label: "Order",
    text: last === undefined ? "" : String(last),
    default: "",
    unit: "units of product",
    help: "",
  };
  const caps = Object.entries(match.due_to).map(([name, due]) => [
    name,
    {
      label: `Pay ${name} at most`,
      text: "",
      default: "all that is due",
      help: `${sized(due)} is due now. The limit holds for each payment until your next turn, and what you hold back is overdue.`,
    },
  ]);
  const send = (toEnd) => {
    const pay = Object.fromEntries(
      caps.map(([name, given]) => [name, textAt(`pay ${name}`, given)]),
    );
    act(
      "order",
      { period: match.now.period, units: textAt("order", units), pay, to_end: toEnd },
      "turn",
      () => {
        forget("pay ");
        forget("order");
        setTimeout(() => document.activeElement === byId("order") && byId("order").select());
      },
    );
  };
  const error = errors.get("turn");
  const isPay = error?.startsWith("pay");
  return el(
    "form",
    { id: "decision", onsubmit: (event) => (event.preventDefault(), send(false)) },
    field("order", units, null, !isPay && error?.replace(/^order: /, ""), { inputmode: "decimal" }),
    caps.map(([name, given]) => field(`pay ${name}`, given, null, false, { inputmode: "decimal" })),
    isPay && problem(sentence(error.replace(/^pay: /, ""))),
    el(
      "div",
      { class: "row" },
      el("button", { class: "primary" }, "Order, and go on"),
      button("Do the same to the end", () => send(true)),
    ),
  );
}

function history(match) {
  const seen = [...match.turns, ...(match.now ? [match.now] : [])];
  const line = (name, colour, turns, value, dash) => ({
    name,
    colour,
    dash,
    points: turns.map((x) => [x.period, value(x)]),
  });
  const chart = (key, title, ...lines) =>
    timeChart(key, title, {
      lines: lines.filter((x) => x.points.length),
      periods: match.periods,
      dates: match.dates,
      height: 170,
    });
  return [
    match.now &&
      chart(
        "orders",
        "Your orders and your demand",
        line("Demand", COLOUR.ink, seen.slice(1), (x) => x.demand, DASHED),
        line("Your orders", COLOUR.goods, match.turns, (x) => x.order),
      ),
    chart(
      "stock",
      "Stock less backlog",
      line("Stock", COLOUR.goods, seen, (x) => x.stock - x.backlog),
    ),
    chart(
      "cash",
      "Net cash",
      line("Net cash", COLOUR.money, seen, (x) => x.net_cash),
    ),
  ];
}

function turnPanel(match) {
  const { now, dates: days } = match;
  const hasCredit = [now, ...match.turns].some((x) => x.credit_room > 0);
  const cards = POSITION.filter(([key]) => key !== "credit_room" || hasCredit).map(
    ([key, title, help]) =>
      card(
        key,
        title,
        key === "demand" && !match.turns.length && !now.demand ? "-" : sized(now[key]),
        el("p", { class: "help" }, help),
      ),
  );
  const hasSums = match.ahead.some((x) => x[3]);
  const rows = match.ahead.map(([period, ...sums]) => [
    days?.days[period - 1] ?? `Period ${period}`,
    ...sums.slice(0, hasSums ? 3 : 2).map(sized),
  ]);
  return panel(
    "turn",
    `${match.firm}: ${days ? days.days[now.period - 1] + ", " : ""}period ${now.period} of ${match.periods}`,
    el("div", { class: "cards small", "aria-live": "polite" }, cards),
    decision(match),
    el("h3", {}, "What falls due"),
    table(
      "What falls due",
      ["From", "You pay", "You are paid", ...(hasSums ? ["Other sums"] : [])],
      rows,
    ),
  );
}

function playView() {
  const { match } = desk;
  if (!match) return startPanel();
  const leave = () =>
    (!match.now || !match.turns.length || confirm("Give up this game?")) && act("leave");
  const about = panel(
    "so-far",
    match.now ? "Your firm so far" : "Your game",
    match.is_behind &&
      warnings(["this game goes on without the changes that you made after it started"]),
    el(
      "ul",
      { id: "briefing" },
      match.briefing.map((x) => el("li", {}, x)),
    ),
    el("div", { class: !match.now && "multiples" }, history(match)),
    button("Start another game", leave),
  );
  return match.now
    ? el("div", { class: "columns even", id: "game" }, turnPanel(match), about)
    : [debriefPanel(match), about];
}
