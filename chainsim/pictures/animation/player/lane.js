// The two sides of a route: goods keep to one, and money to the other.

const [GOODS_LANE, MONEY_LANE] = [-1, 1];

/** One side of a route on screen: a curve from its seller to its buyer. */
class Lane {
  constructor(route, side, { places, radius, cell, looks }) {
    const [[x0, y0], [x1, y1]] = [places[route.seller], places[route.buyer]];
    const length = Math.hypot(x1 - x0, y1 - y0);
    const [dx, dy] = [(x1 - x0) / length, (y1 - y0) / length];
    const gapAt = (party) => Math.min(looks[party].radius * 1.35, length / 3);
    const [first, last, aside] = [gapAt(route.seller), gapAt(route.buyer), side * radius * 0.5];
    const bow = aside - 2 * route.bend * Math.min(...cell);
    this.haste = route.haste;
    this.length = length - first - last;
    this.start = [x0 + dx * first - dy * aside, y0 + dy * first + dx * aside];
    this.end = [x1 - dx * last - dy * aside, y1 - dy * last + dx * aside];
    this.pull = [(x0 + x1) / 2 - dy * bow, (y0 + y1) / 2 + dx * bow];
  }

  at(share) {
    const [a, b, c] = [(1 - share) ** 2, 2 * share * (1 - share), share ** 2];
    const { start, pull, end } = this;
    return [a * start[0] + b * pull[0] + c * end[0], a * start[1] + b * pull[1] + c * end[1]];
  }

  /** Where a trip is drawn when a share of its time has passed. */
  during(share) {
    return this.at(share + this.haste * share * (1 - share));
  }

  stroke(pen) {
    pen.beginPath();
    pen.moveTo(...this.start);
    pen.quadraticCurveTo(...this.pull, ...this.end);
    pen.stroke();
  }

  arrow(pen, [x, y]) {
    pen.save();
    pen.translate(x, y);
    pen.rotate(Math.atan2(y - this.pull[1], x - this.pull[0]));
    pen.fill(new Path2D("M2 0L-7 4V-4Z"));
    pen.restore();
  }
}
