// A party at the close of a period: its figures, balance sheet, ageing and open invoices.

const FIGURES = [
  ["demand", "Demand, units"],
  ["order", "Ordered, units"],
  ["net_inventory", "Stock less backlog, units"],
  ["cash", "Cash"],
  ["overdue", "Overdue after the payment run"],
  ["past_grace", "Of that, past grace"],
  ["payables", "Payables not yet due"],
  ["receivables", "Receivables"],
  ["working_capital", "Working capital"],
];

const isAlways = ([column]) => column !== "past_grace";

function booksOf(run, firm, period, app) {
  if (!run.detail) return figuresTable(firm, period, app.runs);
  const [bills, claims] = [BILLS, CLAIMS].map((side) => run.openItems(firm, side, period));
  return [
    figuresTable(firm, period, app.runs),
    balanceSheet(run, firm, period, app.show.accounts),
    ageingTable(bills, claims, app.show.buckets),
    itemsTable("bills", "Open invoices to pay", "Owed to", bills, run, app),
    itemsTable("claims", "Open invoices to collect", "Owed by", claims, run, app),
    small(`${dates ? "" : "Raised and Due are periods. "}Amounts are money, unless they say units.`),
  ];
}

function figuresTable(firm, period, runs) {
  const figures = runs.some((run) => run.grace) ? FIGURES : FIGURES.filter(isAlways);
  const rows = figures.map(([column, label]) =>
    tableRow([label, ...runs.map((run) => amount(run.close(column, firm, period)))], {
      "data-row": column,
    }),
  );
  const head = runs.length > 1 && [
    "",
    ...runs.map((run) => (run === runs[0] ? "First run" : "Second run")),
  ];
  return titledTable("figures", "This period", head, rows);
}

function balanceSheet(run, firm, period, accounts) {
  const side = (isAsset, name, title) => {
    const balances = accounts
      .filter((account) => account[2] === isAsset)
      .map(([key, label]) => [
        key,
        label,
        run.row(run.detail.balances[key] ?? run.closes[key], firm),
      ])
      .filter(([key, , series]) => key === "cash" || series.some(Boolean));
    const total = sum(balances.map(([, , series]) => series[period - 1]));
    return [
      balances.map(([key, label, series]) => figureRow(key, label, series[period - 1])),
      figureRow(name, title, total, "total"),
    ];
  };
  return titledTable("balance", "Balance sheet", null, [
    side(true, "assets", "Assets"),
    side(false, "liabilities", "Liabilities"),
    figureRow("equity", "Equity", run.close("working_capital", firm, period), "total"),
  ]);
}

function ageingTable(bills, claims, buckets) {
  const bucketOf = (item) =>
    Math.max(
      buckets.findLastIndex(([, age]) => item.age >= age),
      0,
    );
  const total = (items, bucket) =>
    sum(items.filter((x) => bucketOf(x) === bucket).map((x) => x.left));
  const rows = buckets.map(([name], bucket) =>
    tableRow([name, amount(total(bills, bucket)), amount(total(claims, bucket))]),
  );
  return titledTable("ageing", "Ageing", ["Overdue by", "To pay", "To collect"], rows);
}

/** Suppliers and customers keep no books, but their routes show what is paid and what is late. */
function dealingsOf(run, party, period, app) {
  const role = run.parties[party].role;
  const about = role === "supplier" ? "never short of goods" : "never short of money";
  const intro = html(
    "p",
    {},
    `A ${role} stands outside the chain: it keeps no books, and is ${about}.`,
  );
  if (!run.detail) return intro;
  const rank = new Map(app.network.camera.readingOrder.map((x, place) => [x, place]));
  const rankOf = ({ seller, buyer }) => rank.get(seller === party ? buyer : seller);
  const own = run.routes
    .map((route, number) => ({ ...route, route: number }))
    .filter((x) => (x.seller === party || x.buyer === party) && x.since <= run.known)
    .sort((a, b) => rankOf(a) - rankOf(b));
  const rows = own.map(({ seller, buyer, route }) => {
    const other = seller === party ? `From ${run.name(buyer)}` : `To ${run.name(seller)}`;
    return tableRow([
      other,
      ...["paid", "late"].map((x) => amount(run.at(run.detail[x], route, period))),
    ]);
  });
  return [intro, titledTable("dealings", "Money this period", ["", "Paid", "Late"], rows)];
}
