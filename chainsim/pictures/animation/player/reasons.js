// Why: what lay behind an order, a limit, and behind a default.

const NO_REASONS = "This run is too large to keep the reasons.";
const lead = (...text) => html("p", { class: "lead" }, text);

function reasonForOrder(run, firm, period) {
  const decision = run.decision(firm, period);
  if (!run.detail)
    return [lead(`Ordered ${amount(run.close("order", firm, period))} units.`), small(NO_REASONS)];
  if (!decision)
    return [
      lead("This firm took no decision to order in this period."),
      onTheWay(run, firm, period),
    ];
  const price = run.parties[firm].unit_price;
  return [
    lead(
      html("b", {}, `Ordered ${amount(decision.order)} units. `),
      run.detail.rules[decision.rule],
    ),
    titledTable("seen", "What it saw", null, [
      figureRow("net_cash", "Net cash", decision.net_cash),
      figureRow("capital", "Effective working capital W", decision.capital),
      figureRow("price", "Cost of a unit c", price),
      price > 0 && figureRow("affordable", "What W pays for, W/c, units", decision.capital / price),
    ]),
    !Number.isNaN(decision.base_stock) &&
      titledTable("thresholds", "Thresholds", null, thresholdRows(decision)),
    titledTable("ordered", "The order, in units", null, [
      figureRow("position", "Position before ordering", decision.position),
      figureRow("order", "Ordered", decision.order),
      figureRow("reached", "Position after ordering", decision.position + decision.order, "total"),
    ]),
    onTheWay(run, firm, period),
    small(
      "The position is stock, plus what is on order, less the backlog. W is the position at cost, " +
        "plus the net cash foreseen for the day that this order's bill falls due.",
    ),
  ];
}

/** At the close: orders that have not reached their sellers, and goods that have not arrived. */
function onTheWay(run, firm, period) {
  const { late_orders: orders, shipments } = run.detail;
  const isUnknown = (table, row) =>
    run.isCut && table === shipments && run.routes[table.route[row]].has_random_lead;
  const listed = (table, rows, what) =>
    rows
      .filter((x) => run.routes[table.route[x]].buyer === firm && table.arrives[x] > period)
      .map((x) => [
        `${what} ${run.name(run.routes[table.route[x]].seller)}`,
        table.sent[x] < 1 ? "start" : when(table.sent[x]),
        isUnknown(table, x) ? "not known" : when(table.arrives[x]),
        table.quantity[x],
      ]);
  const posted = range(orders.sent.length).filter(
    (x) => orders.sent[x] <= period && period < orders.lost[x],
  );
  const all = [
    ...listed(shipments, run.shipmentsUnderWay(period), "Goods from"),
    ...listed(orders, posted, "Order to"),
  ];
  const rest = all.slice(MOST_LISTED);
  const shown = all.slice(0, MOST_LISTED);
  if (rest.length) shown.push([`${whole(rest.length)} more`, "", "", sum(rest.map((x) => x[3]))]);
  const rows = shown.map((x) => tableRow([...x.slice(0, 3), amount(x[3])]));
  const head = ["What", "Sent", "Arrives", "Units"];
  return rows.length > 0 && titledTable("way", "On the way", head, rows);
}

function reasonForLimits(run, firm, period, app) {
  if (!run.detail) return small(NO_REASONS);
  const { limits } = run.detail;
  const own = range(limits.firm.length).filter((x) => limits.firm[x] === firm);
  const today = own.filter((x) => limits.period[x] === period);
  if (!today.length) {
    const periods = [...new Set(own.map((x) => limits.period[x]))].slice(0, MOST_LISTED);
    const visit = (x) => link(`limit-${x}`, named(x), () => app.clock.goTo(x));
    const links = periods.map((x, place) => [place > 0 && ", ", visit(x)]);
    return [
      lead("Its policy held nothing back in this period."),
      periods.length > 0 && html("p", {}, `It does ${dates ? "on" : "in"} `, links, "."),
    ];
  }
  const table = (isPayment, id, title, head, note) => {
    const rows = today
      .filter((x) => limits.is_payment[x] === isPayment)
      .map((x) => {
        const [name, asked, cap] = [run.name(limits.party[x]), limits.asked[x], limits.cap[x]];
        return tableRow([name, amount(asked), amount(cap), amount(asked - cap)]);
      });
    const columns = ["To", head, "At most", "Held back"];
    return rows.length > 0 && [titledTable(id, title, columns, rows), small(note)];
  };
  return [
    lead(html("b", {}, "Its policy set limits. "), "It allowed less than was asked."),
    table(1, "payment-limits", "Payments", "Due", "What is held back is overdue, cash or no cash."),
    table(
      0,
      "shipment-limits",
      "Shipments, in units",
      "Ordered",
      "What is held back waits as backlog, or is a lost sale. A customer can appear twice: " +
        "before and after its demand.",
    ),
  ];
}

function thresholdRows(levels) {
  const hasCushion = levels.cushion !== 0 || levels.stretch !== 0;
  return [
    levels.default_level < levels.base_stock &&
      figureRow("d", "Default threshold d, units", levels.default_level),
    hasCushion && [
      figureRow("d-bar", "Expected default threshold d-bar, units", levels.expected_default_level),
      figureRow("cushion", "Cushion a', money", levels.cushion),
      figureRow("stretch", "Stretch a'', money", levels.stretch),
    ],
    figureRow("S", "Base-stock level S, units", levels.base_stock),
  ];
}

function reasonForDefault(run, firm, period, app) {
  if (!run.isInDefault(firm, period))
    return [
      lead(
        run.close("overdue", firm, period) > 0
          ? `${amount(run.close("overdue", firm, period))} is overdue, but still within grace.`
          : "Nothing was overdue after this period's payment run.",
      ),
      otherSpells(run, firm, app),
    ];
  const shortfall = run.close("overdue", firm, period);
  const headline = html("b", {}, `Short by ${owed(shortfall)}. `);
  if (!run.detail) return [lead(headline), small(NO_REASONS)];
  const [spell, due] = [run.spell(firm, period), run.at(run.detail.due, firm, period)];
  const unpaid = run.openItems(firm, BILLS, period).filter((item) => item.age > 0);
  const since = spell.start < period && `In default since ${named(spell.start)}. `;
  return [
    lead(headline, since, spell.cause),
    titledTable("run", "The payment run", null, [
      figureRow("due", "Bills due", due),
      figureRow("paid", "Paid", due - shortfall),
      figureRow("shortfall", "Shortfall", shortfall, "total"),
      run.grace > 0 &&
        figureRow("past_grace", "Of that, past grace", run.close("past_grace", firm, period)),
    ]),
    isWithholding(run, firm, period) &&
      small("Its policy chose to hold some of this back. See Limits."),
    run.close("cash", firm, period) > 0 &&
      small(
        run.receipts_first
          ? "Customers paid before the payment run. Money from firms comes after it, and waits for the next."
          : "Money that comes in after the payment run waits for the next one.",
      ),
    html("h3", {}, "The chain of debtors"),
    spell.chain.length > 1
      ? chainOfDebtors(run, spell.chain, app)
      : small("None: the trouble began here."),
    itemsTable("unpaid", "The bills left unpaid", "Owed to", unpaid, run, app),
  ];
}

function isWithholding(run, firm, period) {
  const { limits } = run.detail;
  const isToday = (row) => limits.firm[row] === firm && limits.period[row] === period;
  return limits.is_payment.some((isPayment, row) => isPayment && isToday(row));
}

function chainOfDebtors(run, chain, app) {
  const steps = chain.map(({ party, period }, place) => {
    const next = chain[place + 1];
    const visit = () =>
      app.choose({ run, party, tab: period ? "default" : "books" }, period ?? undefined);
    return html(
      "li",
      {},
      link(`chain-${place}`, run.name(party), visit),
      period && ` defaulted ${during(period)}${next ? ", and" : "."}`,
      next &&
        (next.unpaid > 0
          ? ` had left ${owed(next.unpaid)} unpaid to ${run.name(next.party)} by ${named(next.period)}.`
          : ` had paid ${run.name(next.party)} later than it would have without the shocks.`),
    );
  });
  return html("ol", { class: "chain" }, steps);
}

function otherSpells(run, firm, app) {
  const spells = run.detail?.spells.filter((spell) => spell.firm === firm).slice(0, MOST_LISTED);
  if (!spells) return null;
  if (!spells.length)
    return small(`This firm ${run.isCut ? "has not defaulted so far" : "never defaults in this run"}.`);
  const visit = ({ start }) =>
    link(`spell-${start}`, named(start), () => app.clock.goTo(start));
  return html(
    "p",
    {},
    `It defaults ${dates ? "on" : "in"} `,
    spells.map((spell, place) => [place > 0 && ", ", visit(spell)]),
    ".",
  );
}
