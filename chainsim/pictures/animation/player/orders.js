// Orders beside demand, tier by tier. A swing that grows towards the suppliers is a bullwhip.

const ORDERS_HEIGHT = 130;
const ORDERS_HEADROOM = 1.08;

const ordersKey = () => [
  keyLine("orders placed", COLOUR.goods, 2),
  keyLine("demand received", COLOUR.grey, 1),
];

/** `orders` has a series for each run, and `demand` is the first run's. */
function ordersChart(box, app, orders, demand, top) {
  const frame = timeFrame(box, app, { ySpan: [0, ORDERS_HEADROOM * top || 1] });
  frame.add(stroked(frame.line(demand), COLOUR.grey, 1, { class: "demand" }));
  drawRuns(frame, orders, COLOUR.goods);
  return { frame, show: reader(box, "Units", orders, brief, "order") };
}

class OrdersPanel extends TimeCharts {
  constructor(app) {
    super(app, byId("orders"));
  }

  arrange() {
    const { app, panel } = this;
    const { tiers } = app.runs[0];
    this.charts = [];
    panel.hidden = app.show.firms === 1 || !tiers.length;
    if (panel.hidden) return;
    const boxes = tiers.map((tier) => readingBox(tier.name, ORDERS_HEIGHT));
    this.fill("Orders along the chain", ordersKey(), boxes, 112);
    const orders = tiers.map((tier) => app.runs.map((run) => run.summed("order", tier.firms)));
    const demands = tiers.map((tier) => app.runs[0].summed("demand", tier.firms));
    // As in pictures/orders.py, each axis reaches the same multiple of its tier's mean flow.
    const multiples = tiers.map((tier, x) => extent(demands[x], ...orders[x])[1] / tier.flow);
    const multiple = Math.max(...multiples);
    this.charts = tiers.map((tier, x) =>
      ordersChart(boxes[x], app, orders[x], demands[x], multiple * tier.flow),
    );
    for (const { frame } of this.charts) frame.addCursor();
  }
}
