// Stock, cash, payables and receivables over time, for all firms, or for one with its orders.

const SERIES = [
  ["Stock less backlog", "net_inventory", "Units", COLOUR.goods],
  ["Cash", "cash", "Money", COLOUR.money],
  ["Payables", "total_payables", "Money", COLOUR.payables],
  ["Receivables", "receivables", "Money", COLOUR.receivables],
];
const TROUBLES = [
  [OVERDUE, COLOUR.overdue, 0.7],
  [ON_HOLD, COLOUR.hold, 0.45],
  [BANKRUPT, COLOUR.ink, 0.2],
];
const MOST_FIRM_ROWS = 8;
const CHART_HEIGHT = 170;

class ChartsPanel extends TimeCharts {
  constructor(app) {
    super(app, byId("charts"));
  }

  arrange() {
    const { app } = this;
    const { firm } = app;
    const painters = [
      app.show.firms > 1 && ["In trouble", (box) => this.#trouble(box)],
      firm !== null && ["Orders", (box) => this.#orders(box, firm)],
      ...SERIES.map((series) => [series[0], (box) => this.#series(box, series, firm)]),
    ].filter(Boolean);
    const boxes = painters.map(([title]) => readingBox(title, CHART_HEIGHT));
    const whose = firm === null ? "All firms together" : app.runs[0].name(firm);
    const spare = this.fill(whose, this.#key(), boxes, 152);
    boxes[0].element.style.gridColumn = `span ${1 + spare}`;
    this.charts = painters.map(([, paint], place) => paint(boxes[place]));
    for (const { frame } of this.charts) frame.addCursor();
  }

  #key() {
    const { runs } = this.app;
    const shocks = new Set(runs.flatMap((run) => run.shocks.map((shock) => shock.label)));
    return [
      runs.length > 1 && [
        keyLine(runs[0].label, COLOUR.grey, 2),
        keyLine(runs[1].label, COLOUR.ink, 1.3, ".8 .6"),
      ],
      this.app.firm !== null && ordersKey(),
      keyBlock("overdue", COLOUR.overdue),
      runs[0].series("credit_line", this.app.firm).some(Boolean) &&
        keyLine("credit line drawn", COLOUR.grey, 2, ".3 .3"),
      shocks.size > 0 && keyBlock(`shock: ${[...shocks].join(", ")}`, "#d5d5d5"),
    ];
  }

  #orders(box, firm) {
    const { app } = this;
    const orders = app.runs.map((run) => run.series("order", firm));
    const demand = app.runs[0].series("demand", firm);
    return ordersChart(box, app, orders, demand, extent(demand, ...orders)[1]);
  }

  #series(box, [, column, unit, colour], firm) {
    const { runs } = this.app;
    const series = runs.map((run) => run.series(column, firm));
    // What is drawn hangs below the cash, as an overdraft does.
    const drawn = column === "cash" ? runs[0].series("credit_line", firm).map((x) => -x) : [];
    const [low, high] = padded(extent([0], drawn, ...series), 0.05);
    const isFlat = ![drawn, ...series].some((x) => x.some(Boolean));
    const frame = timeFrame(box, this.app, {
      ySpan: [extent(drawn, ...series)[0] < 0 ? low : 0, isFlat ? 1 : high],
    });
    if (drawn.some(Boolean)) {
      frame.add(stroked(frame.line(drawn), COLOUR.grey, 2, { "stroke-dasharray": "2 2" }));
    }
    if (column === "total_payables") {
      frame.add(
        svg("path", { d: frame.columns(runs[0].series("overdue", firm)), fill: COLOUR.overdue }),
      );
    }
    drawRuns(frame, series, colour);
    const write = series.length > 1 || high > 1e9 ? brief : amount;
    return { frame, show: reader(box, unit, series, write, column) };
  }

  #trouble(box) {
    const { runs, show } = this.app;
    const counts = runs.map((run) => run.inTrouble());
    const hasRows = runs.length === 1 && show.firms <= MOST_FIRM_ROWS;
    const frame = hasRows ? this.#troubleRows(box, runs[0]) : this.#troubleCounts(box, counts);
    return { frame, show: reader(box, "Firms", counts, whole, "in_trouble") };
  }

  #troubleCounts(box, counts) {
    const ySpan = [0, Math.max(extent(...counts)[1], 1) * 1.05];
    const yTicks = ticks(ySpan, 3.5, 1).map((value) => [value, whole(value)]);
    const frame = timeFrame(box, this.app, { ySpan, yTicks });
    frame.add(svg("path", { d: frame.columns(counts[0]), fill: COLOUR.overdue }));
    if (counts[1]) frame.add(stroked(frame.columns(counts[1]), COLOUR.ink, 1.3, SECOND_RUN));
    return frame;
  }

  /** A row for each firm, in the order of the network, so that a cascade is a staircase. */
  #troubleRows(box, run) {
    const firms = this.app.network.camera.readingOrder.filter((party) => party < run.firms);
    const room = box.holder.clientWidth * 0.42;
    const yTicks = firms.map((firm, row) => [row, fitted(run.name(firm), room, 11)]);
    const frame = timeFrame(box, this.app, { ySpan: [firms.length - 0.5, -0.5], yTicks });
    for (const [state, colour, thickness] of TROUBLES) {
      let path = "";
      firms.forEach((firm, row) => {
        run.row(run.states, firm).forEach((now, index, states) => {
          if (now !== state) return;
          if (states[index - 1] !== state) path += `M${frame.x(index + 0.5)} ${frame.y(row)}`;
          if (states[index + 1] !== state) path += `H${frame.x(index + 1.5)}`;
        });
      });
      frame.add(stroked(path, colour, thickness * Math.min(frame.y(1) - frame.y(0), 24)));
    }
    return frame;
  }
}
