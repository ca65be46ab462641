// What the charts over time share: their grid, shocks, cursor and readings, and scrubbing.

const SHOCK_SHADE = "#7676762e";
const SECOND_RUN = { "stroke-dasharray": "4 3" };

function readingBox(title, height) {
  const reading = html("p", { class: "reading" });
  return { title, reading, ...plotBox(title, reading, height) };
}

function timeFrame(box, { runs, clock }, more) {
  const frame = new Frame({
    width: box.holder.clientWidth,
    height: box.height,
    xSpan: [0.5, clock.periods + 0.5],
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
  box.holder.append(frame.element);
  return frame;
}

function drawRuns(frame, [first, second], colour) {
  const look = { class: "series", "stroke-linejoin": "round" };
  frame.add(stroked(frame.line(first), colour, frame.xSpan[1] > 101 ? 1.2 : 2, look));
  if (second) frame.add(stroked(frame.line(second), COLOUR.ink, 1.3, SECOND_RUN));
}

/** Returns what writes a period's figures above a chart. */
function reader(box, unit, series, write, column) {
  const figures = series.map(() => html("b", { "data-column": column }));
  box.reading.classList.toggle("pair", series.length > 1);
  refill(box.reading, `${unit}: `, figures[0], figures[1] && [html("br"), "vs ", figures[1]]);
  return (period) => figures.forEach((x, run) => setText(x, write(series[run][period - 1])));
}

/** A panel of `charts`, each with a `frame` and a `show`. */
class TimeCharts {
  charts = [];

  constructor(app, panel) {
    Object.assign(this, { app, panel });
    this.#listen();
  }

  /** The panel holds the pointer, since a chart can be drawn anew in the middle of a drag. */
  #listen() {
    let periodAt = null;
    const scrub = (event) => periodAt && this.app.clock.goTo(periodAt(event.clientX));
    const pointerdown = (event) => {
      const frame = this.charts.find((x) => x.frame.element.contains(event.target))?.frame;
      if (!frame || event.button) return;
      const { left } = frame.element.getBoundingClientRect();
      periodAt = (x) => frame.valueAt(x - left);
      this.panel.setPointerCapture(event.pointerId);
    };
    const lostpointercapture = (event) => event.target === this.panel && (periodAt = null);
    filled(this.panel, { pointerdown, pointermove: scrub, pointerup: scrub, lostpointercapture }, []);
  }

  /** In even rows of charts at least so wide. Returns the places left over. */
  fill(title, key, boxes, leastWidth) {
    const most = Math.max(Math.floor((this.panel.clientWidth - 14) / leastWidth), 2);
    const rows = Math.ceil(boxes.length / most);
    const across = Math.ceil(boxes.length / rows);
    const plots = boxes.map((box) => box.element);
    refill(
      this.panel,
      html("div", { class: "heading" }, html("h2", {}, title), html("ul", { class: "key" }, key)),
      html("div", { class: "plots", style: `--across: ${across}` }, plots),
    );
    return rows * across - boxes.length;
  }

  rescale() {
    this.arrange();
  }

  showPeriod(period) {
    for (const chart of this.charts) chart.show(period);
  }

  showTime(time) {
    for (const { frame } of this.charts) frame.moveCursor(time);
  }
}
