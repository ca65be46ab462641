// Stock, cash, payables and receivables over time, for the chosen firm or for all.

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
const SHOCK_SHADE = "#7676762e";
const SECOND_RUN = { "stroke-dasharray": "4 3" };
const MOST_FIRM_ROWS = 8;
const CHART_HEIGHT = 170;

class ChartsPanel {
  constructor(app) {
    this.app = app;
  }

  arrange() {
    const { app } = this;
    const panel = byId("charts");
    const [firm, hasMany] = [app.firm, app.show.firms > 1];
    const boxes = [...(hasMany ? ["In trouble"] : []), ...SERIES.map(([title]) => title)].map(
      (title) => {
        const reading = html("p", { class: "reading" });
        return { title, reading, ...plotBox(title, reading) };
      },
    );
    const across = panel.clientWidth > 800 ? boxes.length : 2;
    if (hasMany && across === 2) boxes[0].element.style.gridColumn = "span 2";
    const whose = firm === null ? "All firms together" : app.runs[0].name(firm);
    refill(
      panel,
      html(
        "div",
        { class: "heading" },
        html("h2", {}, whose),
        html("ul", { class: "key" }, this.#key()),
      ),
      html(
        "div",
        { class: "plots", style: `--across: ${across}` },
        boxes.map((box) => box.element),
      ),
    );
    this.charts = SERIES.map((series, place) => this.#series(boxes[place + hasMany], series, firm));
    if (hasMany) this.charts.push(this.#trouble(boxes[0]));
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
      keyBlock("overdue", COLOUR.overdue),
      runs[0].series("credit_line", this.app.firm).some(Boolean) &&
        keyLine("credit line drawn", COLOUR.grey, 2, ".3 .3"),
      shocks.size > 0 && keyBlock(`shock: ${[...shocks].join(", ")}`, "#d5d5d5"),
    ];
  }

  #frame(box, more) {
    const { runs, clock } = this.app;
    const size = { width: box.holder.clientWidth, height: CHART_HEIGHT };
    const xSpan = [0.5, clock.periods + 0.5];
    const frame = new Frame({
      ...size,
      xSpan,
      xLabel: timeLabel(),
      label: `${box.title} by period`,
      ...more,
    });
    const band = ({ start, end }) => {
      const left = frame.x(start - 0.5);
      return `M${left} ${frame.top}H${Math.max(frame.x(end + 0.5), left + 2)}V${frame.bottom}H${left}Z`;
    };
    const bands = runs.flatMap((run) => run.shocks.map(band)).join("");
    frame.add(bands && svg("path", { class: "shock", d: bands, fill: SHOCK_SHADE }));
    const scrub = (event) => {
      const x = event.clientX - frame.element.getBoundingClientRect().left;
      if (event.type === "click" || event.buttons) clock.goTo(frame.valueAt(x));
    };
    filled(frame.element, { click: scrub, pointermove: scrub }, []);
    box.holder.append(frame.element);
    return frame;
  }

  #series(box, [, column, unit, colour], firm) {
    const { runs } = this.app;
    const series = runs.map((run) => run.series(column, firm));
    // What is drawn hangs below the cash, as an overdraft does.
    const drawn = column === "cash" ? runs[0].series("credit_line", firm).map((x) => -x) : [];
    const [low, high] = padded(extent([0], drawn, ...series), 0.05);
    const isFlat = ![drawn, ...series].some((x) => x.some(Boolean));
    const frame = this.#frame(box, {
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
    frame.add(
      stroked(frame.line(series[0]), colour, series[0].length > 100 ? 1.2 : 2, {
        "stroke-linejoin": "round",
      }),
    );
    if (series[1]) frame.add(stroked(frame.line(series[1]), COLOUR.ink, 1.3, SECOND_RUN));
    const write = series.length > 1 || high > 1e9 ? brief : amount;
    return { frame, show: this.#reader(box, unit, series, write, column) };
  }

  #reader(box, unit, series, write, column) {
    const figures = series.map(() => html("b", { "data-column": column }));
    refill(box.reading, `${unit}: `, figures[0], figures[1] && [" vs ", figures[1]]);
    return (period) => figures.forEach((x, run) => setText(x, write(series[run][period - 1])));
  }

  #trouble(box) {
    const { runs, show } = this.app;
    const counts = runs.map((run) => {
      const count = new Float64Array(run.periods);
      const states = run.states.subarray(0, run.firms * run.periods);
      states.forEach((state, index) => (count[index % run.periods] += state !== SOUND));
      return count;
    });
    const hasRows = runs.length === 1 && show.firms <= MOST_FIRM_ROWS;
    const frame = hasRows ? this.#troubleRows(box, runs[0]) : this.#troubleCounts(box, counts);
    return { frame, show: this.#reader(box, "Firms", counts, whole, "in_trouble") };
  }

  #troubleCounts(box, counts) {
    const ySpan = [0, Math.max(extent(...counts)[1], 1) * 1.05];
    const yTicks = ticks(ySpan, 3.5, 1).map((value) => [value, whole(value)]);
    const frame = this.#frame(box, { ySpan, yTicks });
    frame.add(svg("path", { d: frame.columns(counts[0]), fill: COLOUR.overdue }));
    if (counts[1]) frame.add(stroked(frame.columns(counts[1]), COLOUR.ink, 1.3, SECOND_RUN));
    return frame;
  }

  /** A row for each firm, in the order of the network, so that a cascade is a staircase. */
  #troubleRows(box, run) {
    const firms = this.app.network.camera.readingOrder.filter((party) => party < run.firms);
    const room = box.holder.clientWidth * 0.42;
    const yTicks = firms.map((firm, row) => [row, fitted(run.name(firm), room, 11)]);
    const frame = this.#frame(box, { ySpan: [firms.length - 0.5, -0.5], yTicks });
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

  showPeriod(period) {
    for (const chart of this.charts) chart.show(period);
  }

  showTime(time) {
    for (const { frame } of this.charts) frame.moveCursor(time);
  }
}
