// The frame of a chart: scales, ticks and labels.

const DATE_ROOM = 84; // pixels

/** Round values between two ends, about `count` of them. */
function ticks([low, high], count, least = 0) {
  const rough = Math.max((high - low) / count, least);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough * 0.999);
  const first = Math.ceil(low / step);
  return range(Math.max(Math.floor(high / step) - first + 1, 0)).map((x) => (first + x) * step);
}

function labelled(values) {
  const labels = tickLabels(values);
  return values.map((value, place) => [value, labels[place]]);
}

function padded([low, high], share) {
  const room = share * (high - low > 1e-6 * Math.abs(high) ? high - low : Math.abs(high) || 1);
  return [low - room, high + room];
}

const stroked = (d, stroke, width, more = {}) =>
  svg("path", { d, stroke, "stroke-width": width, fill: "none", ...more });

class Frame {
  /** `yTicks` are pairs of a value and its label; by default, round values. */
  constructor({ width, height, xSpan, ySpan, xLabel, yLabel, yTicks, isTime = true, label }) {
    const marks = yTicks ?? labelled(ticks(ySpan, height / 38));
    const widest = Math.max(0, ...marks.map(([, text]) => textWidth(text, 11)));
    [this.left, this.right] = [widest + 8 + (yLabel ? 16 : 0), width - 4];
    [this.top, this.bottom] = [7, height - 32];
    Object.assign(this, { width, xSpan, ySpan });
    this.element = svg(
      "svg",
      { width, height, role: "img", "aria-label": label },
      marks.map(([value, text]) => this.#yTick(value, text, !yTicks)),
      this.#xTicks(isTime),
      stroked(`M${this.left} ${this.top}V${this.bottom}H${this.right}`, COLOUR.grey, 1),
      this.text(xLabel, (this.left + this.right) / 2, height - 4),
      yLabel && this.text(yLabel, -(this.top + this.bottom) / 2, 11, { transform: "rotate(-90)" }),
    );
  }

  x(value) {
    const [low, high] = this.xSpan;
    return this.left + ((value - low) / (high - low)) * (this.right - this.left);
  }

  y(value) {
    const [low, high] = this.ySpan;
    return this.bottom - ((value - low) / (high - low)) * (this.bottom - this.top);
  }

  valueAt(x) {
    const [low, high] = this.xSpan;
    return low + ((x - this.left) / (this.right - this.left)) * (high - low);
  }

  text(text, x, y, more = {}) {
    return svg("text", { x, y, "text-anchor": "middle", ...more }, text);
  }

  #yTick(value, text, hasLine) {
    const y = this.y(value);
    return [
      hasLine && stroked(`M${this.left} ${y}H${this.right}`, value ? COLOUR.pale : COLOUR.grey, 1),
      this.text(text, this.left - 5, y + 4, { "text-anchor": "end" }),
    ];
  }

  #xTicks(isTime) {
    const isDated = isTime && dates;
    const marks = isDated
      ? this.#datedTicks().map((value) => [value, when(value)])
      : this.#roundTicks(isTime ? 1 : 0);
    return marks.map(([value, text]) => {
      const x = this.x(value);
      const half = textWidth(text, 11) / 2 + 1;
      const inside = clamp(x, isDated ? half : 0, this.width - half);
      return [
        stroked(`M${x} ${this.bottom}v3`, COLOUR.grey, 1),
        this.text(text, inside, this.bottom + (isDated ? 18 : 14)),
      ];
    });
  }

  /** Fewer, where their labels are long. */
  #roundTicks(least) {
    const width = this.right - this.left;
    const marks = labelled(ticks(this.xSpan, Math.max(width / 48, 3.7), least));
    const room = Math.max(0, ...marks.map(([, text]) => textWidth(text, 11))) + 6;
    const gap = marks.length > 1 ? this.x(marks[1][0]) - this.x(marks[0][0]) : width;
    // The last label may be pushed inwards by half its width.
    const stride = Math.ceil((1.5 * room) / gap);
    return marks.filter((_, place) => (marks.length - 1 - place) % stride === 0);
  }

  /** From the first period in view, in whole weeks on a daily clock, as far apart as a date is wide. */
  #datedTicks() {
    const [first, last] = [Math.floor(this.xSpan[0]) + 1, Math.floor(this.xSpan[1])];
    const stride = last - first > 2 * dates.stride ? dates.stride : dates.least;
    const least = DATE_ROOM / (this.x(1) - this.x(0));
    const step = stride * Math.ceil(least / stride);
    const values = range(Math.floor((last - first) / step) + 1).map((x) => first + x * step);
    return values.filter((x) => x === first || this.x(x) < this.width - DATE_ROOM / 3);
  }

  add(...shapes) {
    this.element.append(...present(shapes));
  }

  /** A line that `moveCursor` moves. It lies over the chart, which then needs no repainting. */
  addCursor() {
    const style = `top: ${this.top}px; height: ${this.bottom - this.top}px`;
    this.cursor = html("div", { class: "cursor", style });
    this.element.after(this.cursor);
  }

  moveCursor(time) {
    this.cursor.style.transform = `translateX(${this.x(time).toFixed(2)}px)`;
  }

  /** A series by period. Where periods outnumber pixels, each pixel keeps its extremes. */
  line(values) {
    const stride = Math.ceil(values.length / (this.right - this.left));
    if (values.length === 1) return `M${this.x(0.7)} ${this.y(values[0])}H${this.x(1.3)}`;
    let path = "";
    for (let first = 0; first < values.length; first += stride) {
      const x = this.x(first + 1).toFixed(1);
      const ends = stride > 1 ? extent(values.slice(first, first + stride)) : [values[first]];
      for (const value of ends) path += `${path ? "L" : "M"}${x} ${this.y(value).toFixed(1)}`;
    }
    return path;
  }

  /** Likewise, as columns that stand on zero. */
  columns(values) {
    const stride = Math.ceil(values.length / (this.right - this.left));
    let path = `M${this.x(0.5)} ${this.y(0)}`;
    for (let first = 0; first < values.length; first += stride) {
      const top = this.y(extent(values.slice(first, first + stride))[1]);
      path += `V${top.toFixed(1)}H${this.x(Math.min(first + stride, values.length) + 0.5).toFixed(1)}`;
    }
    return `${path}V${this.y(0)}`;
  }
}

/** A titled place for a chart. It keeps its height while empty, or the page would jump. */
function plotBox(title, above, height) {
  const holder = html("div", { style: `height: ${height}px` });
  const element = html("figure", { class: "plot" }, html("h3", { title }, title), above, holder);
  return { holder, height, element };
}
