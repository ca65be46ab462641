// What travels. A shipment takes its lead time, and a payment the period in which it is made.

const LEAST_SPACING = 7; // pixels between shipments on a lane; closer ones are thinned out

class Tokens {
  /** Tokens have one scale in all the `runs`, so that sizes can be compared. */
  constructor(run, runs, camera) {
    Object.assign(this, { run, camera, runs: runs.filter((x) => x.detail) });
  }

  /** Find what moves in a period, so that a frame has only to place it. */
  gather(lanes, period) {
    this.period = period;
    this.largestShipment = Math.max(...this.runs.map((run) => run.largestShipment())) || 1;
    this.largestPayment = Math.max(...this.runs.map((run) => run.largestPayment())) || 1;
    [this.goods, this.money] = [this.#shipments(lanes, period), this.#payments(lanes, period)];
  }

  #shipments(lanes, period) {
    const { route, sent, arrives, quantity } = this.run.detail.shipments;
    const [tokens, spots] = [[], new Set()];
    for (const row of this.run.shipmentsUnderWay(period)) {
      const lane = lanes.get(route[row])?.goods;
      if (!lane) continue;
      const periods = arrives[row] - sent[row] + 1;
      const stride = Math.ceil((LEAST_SPACING * periods) / lane.length);
      const spot = `${route[row]} ${Math.floor(sent[row] / stride)}`;
      if (stride > 1 && spots.has(spot)) continue;
      spots.add(spot);
      const room = (0.7 * stride * lane.length) / periods;
      const width = Math.min(0.9 * this.#width(quantity[row] / this.largestShipment), room);
      tokens.push({ lane, start: sent[row] - 0.5, periods, width: Math.round(width) });
    }
    return tokens;
  }

  #payments(lanes, period) {
    const { run } = this;
    return [...lanes].flatMap(([route, { money: lane }]) => {
      const paid = run.at(run.detail.paid, route, period);
      return paid ? { lane, width: this.#width(paid / this.largestPayment) } : [];
    });
  }

  /** Area grows with the amount. */
  #width(share) {
    return Math.max(this.camera.radius, 5) * Math.sqrt(0.25 + 0.75 * share);
  }

  #isInView(x, y) {
    const size = this.camera.size;
    return x > -10 && y > -10 && x < size[0] + 10 && y < size[1] + 10;
  }

  paint(pen, time) {
    pen.fillStyle = COLOUR.goods;
    for (const { lane, start, periods, width } of this.goods) {
      const [x, y] = lane.during((time - start) / periods);
      if (!this.#isInView(x, y)) continue;
      // Squares on whole pixels are much quicker to fill.
      pen.fillRect(Math.round(x - width / 2), Math.round(y - width / 2), width, width);
    }
    pen.fillStyle = COLOUR.money;
    for (const { lane, width } of this.money) {
      const [x, y] = lane.during(this.period + 0.5 - time);
      if (!this.#isInView(x, y)) continue;
      pen.beginPath();
      pen.arc(x, y, width / 2, 0, 2 * Math.PI);
      pen.fill();
    }
  }
}
