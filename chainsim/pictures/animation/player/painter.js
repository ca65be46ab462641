// Painting the network in three layers, so that a frame repaints only what travels.

const [GOODS_LANE, MONEY_LANE] = [-1, 1];

/** One side of a route on screen: a curve from its seller to its buyer. */
class Lane {
  constructor(route, side, { places, radius, cell }) {
    const [[x0, y0], [x1, y1]] = [places[route.seller], places[route.buyer]];
    const length = Math.hypot(x1 - x0, y1 - y0);
    const [dx, dy] = [(x1 - x0) / length, (y1 - y0) / length];
    const [gap, aside] = [Math.min(radius * 1.35, length / 3), side * radius * 0.5];
    const bow = aside - 2 * route.bend * Math.min(...cell);
    this.start = [x0 + dx * gap - dy * aside, y0 + dy * gap + dx * aside];
    this.end = [x1 - dx * gap - dy * aside, y1 - dy * gap + dx * aside];
    this.pull = [(x0 + x1) / 2 - dy * bow, (y0 + y1) / 2 + dx * bow];
  }

  at(share) {
    const [a, b, c] = [(1 - share) ** 2, 2 * share * (1 - share), share ** 2];
    const { start, pull, end } = this;
    return [a * start[0] + b * pull[0] + c * end[0], a * start[1] + b * pull[1] + c * end[1]];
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

class Painter {
  /** Tokens have one scale in all the `runs`, so that sizes can be compared. */
  constructor(run, runs, camera) {
    Object.assign(this, { run, camera });
    const details = runs.map((x) => x.detail).filter(Boolean);
    this.largestShipment = extent(...details.map((x) => x.shipments.quantity))[1] || 1;
    this.largestPayment = extent(...details.map((x) => x.paid))[1] || 1;
    this.canvases = range(3).map(() => html("canvas", { "aria-hidden": true }));
    [this.ground, this.traffic, this.top] = this.canvases.map((x) => x.getContext("2d"));
  }

  #wiped(pen) {
    const [width, height] = this.camera.size.map((x) => Math.round(x * devicePixelRatio));
    const canvas = pen.canvas;
    if (canvas.width !== width || canvas.height !== height)
      Object.assign(canvas, { width, height });
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    pen.clearRect(0, 0, ...this.camera.size);
    return pen;
  }

  /** Lay out the routes. Those that only pass by are left out, and in folded tiers most are. */
  arrange(chosen) {
    const { run, camera } = this;
    this.chosen = chosen;
    this.lanes = new Map();
    run.routes.forEach((route, number) => {
      const isOwn = route.seller === chosen || route.buyer === chosen;
      const isNear = [route.seller, route.buyer].some((x) => camera.isInSight(camera.places[x]));
      if (!isOwn && (run.tiers.length || !isNear)) return;
      const [goods, money] = [GOODS_LANE, MONEY_LANE].map((side) => new Lane(route, side, camera));
      this.lanes.set(number, { goods: route.has_goods && goods, money, isOwn });
    });
  }

  #paintGround(period) {
    const { run, camera } = this;
    const pen = this.#wiped(this.ground);
    pen.fillStyle = "#f4f5f6";
    for (const [first, last] of run.tiers) {
      const left = (first - 0.2) * camera.cell[0] - camera.pan[0];
      pen.fillRect(left, 0, (last - first + 1.4) * camera.cell[0], camera.size[1]);
    }
    pen.lineWidth = clamp(camera.radius / 8, 0.7, 2);
    for (const { goods, money, isOwn } of this.lanes.values()) {
      pen.globalAlpha = isOwn && camera.canZoom ? 0.7 : camera.canZoom ? 0.2 : 0.35;
      if (goods) this.#paintLane(goods, COLOUR.goods, goods.end);
      if (camera.radius > 5 || !goods) this.#paintLane(money, COLOUR.money, money.start);
    }
    pen.globalAlpha = 1;
    if (run.detail) this.#paintUnpaid(period);
  }

  #paintLane(lane, colour, tip) {
    this.ground.strokeStyle = this.ground.fillStyle = colour;
    lane.stroke(this.ground);
    if (this.camera.hasCards) lane.arrow(this.ground, tip);
  }

  #paintUnpaid(period) {
    const { run, camera, ground: pen } = this;
    const width = clamp(camera.radius / 4, 1.2, 4);
    Object.assign(pen, { strokeStyle: COLOUR.overdue, fillStyle: "#b34700", lineWidth: width });
    Object.assign(pen, {
      font: `600 12px ${FONT}`,
      textAlign: camera.isUpright ? "right" : "center",
    });
    pen.setLineDash([2 * width, width]);
    for (const [route, { money }] of this.lanes) {
      const late = run.at(run.detail.late, route, period);
      if (late <= 0) continue;
      money.stroke(pen);
      if (camera.hasCards) this.#paintAmount(`${brief(late)} late`, money.at(0.5));
    }
    pen.setLineDash([]);
  }

  /** Upright, there is room for it only beside a single file of parties. */
  #paintAmount(text, [x, y]) {
    const { camera, ground: pen } = this;
    if (camera.isUpright && (camera.rows > 1 || textWidth(text, 14) > x - 10)) return;
    const place = camera.isUpright ? [x - 10, y + 4] : [x, y + 20];
    pen.save();
    pen.setLineDash([]);
    Object.assign(pen, { strokeStyle: "white", lineWidth: 7, lineJoin: "round" });
    pen.strokeText(text, ...place);
    pen.fillText(text, ...place);
    pen.restore();
  }

  /** What changes once a period: unpaid bills, and each party's state. */
  paintPeriod(period) {
    const { run, camera } = this;
    this.#paintGround(period);
    this.underWay = run.detail ? run.shipmentsUnderWay(period) : [];
    const pen = this.#wiped(this.top);
    camera.places.forEach((place, party) => {
      if (!camera.isInSight(place)) return;
      const state = run.state(party, period);
      const kind = party >= run.firms && state === SOUND ? OUTSIDER : state;
      // Trouble must stand out even where parties are mere dots.
      paintGlyph(pen, kind, place, state === SOUND ? camera.radius : Math.max(camera.radius, 3.2));
      if (camera.hasNames) this.#paintName(party, place);
    });
    if (this.chosen !== null && !camera.hasCards) this.#paintRing(camera.places[this.chosen]);
  }

  #paintName(party, [x, y]) {
    const { top: pen, camera } = this;
    const name = fitted(this.run.name(party), camera.cell[0] - 6, 11);
    Object.assign(pen, { font: `11px ${FONT}`, textAlign: "center", lineWidth: 3 });
    Object.assign(pen, { strokeStyle: "white", fillStyle: COLOUR.ink, lineJoin: "round" });
    pen.strokeText(name, x, y - camera.radius - 4);
    pen.fillText(name, x, y - camera.radius - 4);
  }

  #paintRing([x, y]) {
    const pen = Object.assign(this.top, { strokeStyle: COLOUR.ink, lineWidth: 2 });
    pen.beginPath();
    pen.arc(x, y, this.camera.radius + 4, 0, 2 * Math.PI);
    pen.stroke();
  }

  /** A shipment takes its lead time to travel, and a payment the period in which it is made. */
  paintTraffic(time, period) {
    const { run } = this;
    const pen = this.#wiped(this.traffic);
    if (!run.detail) return;
    const { route, sent, arrives, quantity } = run.detail.shipments;
    pen.fillStyle = COLOUR.goods;
    for (const row of this.underWay) {
      const lane = this.lanes.get(route[row])?.goods;
      if (!lane) continue;
      const periods = arrives[row] - sent[row] + 1;
      const [x, y] = lane.at((time + 0.5 - sent[row]) / periods);
      const side = this.#width(quantity[row] / this.largestShipment, lane, periods) * 0.9;
      pen.fillRect(x - side / 2, y - side / 2, side, side);
    }
    pen.fillStyle = COLOUR.money;
    for (const [number, { money }] of this.lanes) {
      const paid = run.at(run.detail.paid, number, period);
      if (!paid) continue;
      pen.beginPath();
      const width = this.#width(paid / this.largestPayment, money, 1);
      pen.arc(...money.at(period + 0.5 - time), width / 2, 0, 2 * Math.PI);
      pen.fill();
    }
  }

  /** Area grows with the amount, but tokens that share a lane leave gaps between them. */
  #width(share, lane, count) {
    const room = Math.hypot(lane.end[0] - lane.start[0], lane.end[1] - lane.start[1]) / count;
    const width = Math.max(this.camera.radius, 4.5) * Math.sqrt(0.25 + 0.75 * share);
    return Math.min(width, Math.max(room * 0.7, 1));
  }
}
