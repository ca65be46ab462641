// Why: what lay behind an order, and behind a default.

const NO_REASONS = "This run is too large to keep the reasons.";
const lead = (...text) => html("p", { class: "lead" }, text);

function reasonForOrder(run, firm, period) {
  const decision = run.decision(firm, period);
  if (!run.detail)
    return [lead(`Ordered ${amount(run.close("order", firm, period))} units.`), small(NO_REASONS)];
  if (!decision) return lead("This firm took no decision to order in this period.");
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
    small(
      "The position is stock, plus what is on order, less the backlog. W is the position at cost, " +
        "plus the net cash foreseen for the day that this order's bill falls due.",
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
  if (!spells.length) return small("This firm never defaults in this run.");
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
