// The paper's own picture of one firm: its invoices in time, and its ordering rule.

const PAPER_HEIGHT = 220;
const MOST_LANES = 40; // on each side
const MOST_PERIODS = 400; // in view at once, or bars would be thinner than a pixel
const TRAIL = 12;

/** Each invoice from raised to due, and on to paid. Bills are above, and sales below. */
class InvoiceBars {
  constructor(run, firm) {
    this.run = run;
    const sides = [BILLS, CLAIMS].map((side) => this.#laidOut(firm, side));
    this.bars = sides.flat().filter((bar) => Math.abs(bar.lane) <= MOST_LANES);
    const count = sides.flat().length;
    const part = this.bars.length < count ? ` (${whole(this.bars.length)} of ${whole(count)})` : "";
    const key = [
      keyLine("bill: raised to due", COLOUR.payables, 6),
      keyLine("sale: raised to due", COLOUR.receivables, 6),
      keyLine("late", COLOUR.overdue, 2.5),
      keyEntry("paid", { d: CIRCLE, transform: "scale(.7)" }),
      keyEntry("written off", {
        d: CIRCLE,
        transform: "scale(.7)",
        fill: "white",
        stroke: COLOUR.ink,
        "stroke-width": 0.4,
      }),
    ];
    const above = html("ul", { class: "key" }, key);
    Object.assign(this, plotBox(`Invoices${part}`, above, PAPER_HEIGHT));
  }

  /** Each bar takes the first lane that is free. */
  #laidOut(firm, side) {
    const { party, raised, due, closed } = this.run.detail.items;
    const busyUntil = [];
    const rows = this.run.ledger(firm, side).filter((row) => party[row] !== NOBODY);
    return rows.map((row) => {
      const free = busyUntil.findIndex((end) => end < raised[row]);
      const lane = free < 0 ? Math.min(busyUntil.length, MOST_LANES) : free;
      busyUntil[lane] = Math.max(due[row], closed[row]);
      return { row, side, lane: side === BILLS ? lane + 1 : -lane - 1 };
    });
  }

  draw(start = 0) {
    const { raised, due, closed } = this.run.detail.items;
    const end = Math.min(start + MOST_PERIODS, this.run.periods);
    const isInView = ({ row }) => raised[row] <= end && Math.max(due[row], closed[row]) > start;
    [this.start, this.inView] = [start, this.bars.filter(isInView)];
    const lanes = Math.max(extent(this.bars.map((bar) => Math.abs(bar.lane)))[1], 3) + 0.8;
    const frame = (this.frame = new Frame({
      width: this.holder.clientWidth,
      height: PAPER_HEIGHT,
      xSpan: [start, end + 0.5],
      ySpan: [-lanes, lanes],
      xLabel: timeLabel(),
      yTicks: [
        [lanes / 2, "To pay"],
        [-lanes / 2, "To collect"],
      ],
      label: "Each invoice, from raised to due to paid",
    }));
    const width = Math.min((frame.y(0) - frame.y(1)) * 0.65, 9);
    this.mark = clamp((frame.x(1) - frame.x(0)) * 0.6, 1.5, width + 0.5);
    this.paths = {
      bills: stroked("", COLOUR.payables, width, { class: "bills" }),
      sales: stroked("", COLOUR.receivables, width, { class: "sales" }),
      late: stroked("", COLOUR.overdue, Math.max(width / 2.5, 1), { class: "late" }),
      paid: stroked("", COLOUR.ink, this.mark, { class: "paid", "stroke-linecap": "round" }),
      lost: stroked("", COLOUR.ink, 1.2, { fill: "white" }),
    };
    frame.add(stroked(`M${frame.left} ${frame.y(0)}H${frame.right}`, COLOUR.grey, 1));
    frame.add(Object.values(this.paths));
    refill(this.holder, frame.element);
    frame.addCursor();
  }

  showPeriod(period) {
    const start = Math.floor((period - 1) / MOST_PERIODS) * MOST_PERIODS;
    if (start !== this.start) this.draw(start);
    const { frame, run, mark } = this;
    const { raised, closed, lost } = run.detail.items;
    const x = (time) => frame.x(clamp(time, ...frame.xSpan)).toFixed(1);
    const paths = { bills: "", sales: "", late: "", paid: "", lost: "" };
    for (const { row, side, lane } of this.inView) {
      if (raised[row] > period) continue;
      const [y, due] = [frame.y(lane).toFixed(1), run.dueDate(row, period)];
      paths[side === BILLS ? "bills" : "sales"] += `M${x(raised[row])} ${y}H${x(due)}`;
      const until = Math.min(closed[row], period + 0.5);
      if (until > due) paths.late += `M${x(due)} ${y}H${x(until)}`;
      if (closed[row] > period || closed[row] < start) continue;
      const arc = (across) => `a${mark / 2} ${mark / 2} 0 0 0 ${across} 0`;
      const ring = `m${-mark / 2} 0${arc(mark)}${arc(-mark)}`;
      paths[lost[row] ? "lost" : "paid"] += `M${x(closed[row])} ${y}${lost[row] ? ring : "h0"}`;
    }
    for (const [name, path] of Object.entries(paths)) this.paths[name].setAttribute("d", path);
  }
}

/** The paper's (28), as in policies/rules.py. */
function orderUpTo(capital, price, levels) {
  if (levels.default_level === levels.base_stock) return levels.base_stock;
  const floor = clamp(
    (capital + levels.stretch) / price,
    levels.default_level,
    levels.expected_default_level,
  );
  return clamp((capital - levels.cushion) / price, floor, levels.base_stock);
}

/** The level to order up to against working capital W, and where the firm stands on it. */
class PolicyCurve {
  constructor(run, firm, app) {
    Object.assign(this, { run, firm, app, price: run.parties[firm].unit_price });
    this.decisions = range(run.known)
      .map((x) => run.decision(firm, x + 1))
      .filter(Boolean);
    const curved = this.decisions.filter((x) => x.has_curve);
    const levels = curved.flatMap((x) => [x.default_level, x.base_stock]);
    this.levels = levels.filter(Number.isFinite);
    const key = [
      this.levels.length > 0 && keyLine("this period's rule", COLOUR.goods, 2),
      keyEntry("earlier", { d: CIRCLE, transform: "scale(.5)", fill: COLOUR.grey }),
      keyDot("now", COLOUR.ink),
    ];
    const above = this.decisions.length > 0 && html("ul", { class: "key" }, key);
    Object.assign(this, plotBox("Ordering rule", above, PAPER_HEIGHT));
  }

  draw() {
    const { decisions, levels } = this;
    const none = this.run.isCut ? "This firm has placed no order yet." : "This firm places no orders.";
    if (!decisions.length) return refill(this.holder, html("p", {}, none));
    this.frame = new Frame({
      width: this.holder.clientWidth,
      height: PAPER_HEIGHT,
      xSpan: padded(
        extent(
          decisions.map((x) => x.capital),
          levels.map((x) => x * this.price),
        ),
        0.14,
      ),
      ySpan: padded(
        extent(
          decisions.map((x) => x.position + x.order),
          levels,
        ),
        0.14,
      ),
      xLabel: "Effective working capital W (money)",
      yLabel: "Position after ordering (units)",
      isTime: false,
      label: "The level that the firm orders up to, against its working capital",
    });
    this.moving = svg("g");
    this.frame.add(this.moving);
    this.holder.append(this.frame.element);
  }

  showPeriod(period) {
    if (!this.frame) return;
    const taken = firstWhere(this.decisions.length, (x) => this.decisions[x].period > period);
    const recent = this.decisions.slice(Math.max(taken - TRAIL, 0), taken);
    const now = recent.at(-1);
    const rule = now?.has_curve > 0 && this.#rule(now);
    refill(
      this.moving,
      rule,
      recent.map((decision) => this.#dot(decision, decision === now)),
    );
  }

  #dot({ capital, position, order, period }, isNow) {
    const { frame, app, run, firm } = this;
    const look = isNow ? { r: 6, fill: COLOUR.ink, class: "now" } : { r: 3, fill: COLOUR.grey };
    const click = () => app.choose({ run, party: firm, tab: "order" }, period);
    const place = { cx: frame.x(capital), cy: frame.y(position + order) };
    const hint = svg("title", {}, `The order of ${named(period)}`);
    return svg("circle", { ...place, ...look, stroke: "white", cursor: "pointer", click }, hint);
  }

  #rule(levels) {
    const { frame } = this;
    const points = range(Math.floor(frame.right - frame.left)).flatMap((step) => {
      const level = orderUpTo(frame.valueAt(frame.left + step), this.price, levels);
      return level < frame.ySpan[0] ? [] : `${frame.left + step} ${frame.y(level).toFixed(1)}`;
    });
    const name = (text, x, level) => frame.text(text, x, frame.y(level) - 6, { class: "strong" });
    const hasFloor =
      Number.isFinite(levels.default_level) && levels.default_level < levels.base_stock;
    return [
      points.length > 0 && stroked(`M${points.join("L")}`, COLOUR.goods, 2, { class: "rule" }),
      hasFloor && name("d", frame.left + 10, levels.default_level),
      name("S", frame.right - 8, levels.base_stock),
    ];
  }
}

class PaperPanel {
  constructor(app) {
    this.app = app;
  }

  arrange() {
    const { app } = this;
    const [panel, run] = [byId("paper"), app.choice?.run ?? app.runs[0]];
    panel.hidden = app.firm === null || !run.detail;
    this.plots = panel.hidden
      ? []
      : [new InvoiceBars(run, app.firm), new PolicyCurve(run, app.firm, app)];
    if (panel.hidden) return;
    const heading = [
      html("h2", {}, run.name(app.firm)),
      html("span", { class: "muted" }, run.label),
    ];
    refill(
      panel,
      html("div", { class: "heading" }, heading),
      html(
        "div",
        { class: "plots" },
        this.plots.map((plot) => plot.element),
      ),
    );
    for (const plot of this.plots) plot.draw();
  }

  rescale() {
    this.arrange();
  }

  showPeriod(period) {
    for (const plot of this.plots) plot.showPeriod(period);
  }

  showTime(time) {
    this.plots[0]?.frame.moveCursor(time);
  }
}
