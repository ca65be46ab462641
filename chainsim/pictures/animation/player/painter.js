// Painting the network in three layers, so that a frame repaints only what travels.

class Painter {
  constructor(run, runs, camera) {
    Object.assign(this, { run, camera, tokens: new Tokens(run, runs, camera) });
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
    this.painted = {};
    run.routes.forEach((route, number) => {
      const isOwn = route.seller === chosen || route.buyer === chosen;
      const isNear = [route.seller, route.buyer].some((x) => camera.isInSight(camera.places[x]));
      if (!isOwn && (run.folds.length || !isNear)) return;
      const [goods, money] = [GOODS_LANE, MONEY_LANE].map((side) => new Lane(route, side, camera));
      this.lanes.set(number, { goods: route.has_goods && goods, money, isOwn, route });
    });
  }

  #paintGround(period) {
    const { run, camera } = this;
    const pen = this.#wiped(this.ground);
    pen.fillStyle = "#f4f5f6";
    for (const [first, last] of run.folds) {
      const [left, right] = [camera.across(first - 0.7), camera.across(last + 0.7)];
      pen.fillRect(left, 0, right - left, camera.size[1]);
    }
    pen.lineWidth = clamp(camera.radius / 8, 0.7, 2);
    for (const { goods, money, isOwn, route } of this.lanes.values()) {
      if (route.since > run.known) continue;
      const standsOut = isOwn && run.firms > 1;
      pen.globalAlpha = camera.canZoom ? (standsOut ? 0.7 : 0.2) : 0.35;
      if (goods) this.#paintLane(goods, COLOUR.goods, goods.end);
      if (camera.radius > 5 || !goods) this.#paintLane(money, COLOUR.money, money.start);
    }
    pen.globalAlpha = camera.radius > 5 ? 1 : 0.5; // or the lines would drown the dots
    if (run.detail) this.#paintUnpaid(period);
    pen.globalAlpha = 1;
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
    const late = run.detail
      ? [...this.lanes.keys()].map((x) => run.at(run.detail.late, x, period))
      : [];
    const opened = sum([...this.lanes.values()].map(({ route }) => route.since <= run.known));
    if (this.#hasChanged("ground", [opened, ...(camera.hasCards ? late : late.map(Math.sign))]))
      this.#paintGround(period);
    const states = run.parties.map((_, party) => run.state(party, period));
    if (this.#hasChanged("states", states)) this.#paintParties(period);
    if (run.detail) this.tokens.gather(this.lanes, period);
  }

  #hasChanged(layer, values) {
    const before = this.painted[layer];
    this.painted[layer] = values;
    return !before || values.some((value, place) => value !== before[place]);
  }

  #paintParties(period) {
    const { run, camera } = this;
    const pen = this.#wiped(this.top);
    camera.places.forEach((place, party) => {
      if (!camera.isInSight(place)) return;
      const state = run.state(party, period);
      const kind = party >= run.firms && state === SOUND ? OUTSIDER : state;
      const { radius, hasName, width } = camera.looks[party];
      // Trouble must stand out even where parties are mere dots.
      paintGlyph(pen, kind, place, state === SOUND ? radius : Math.max(radius, 3.2));
      if (hasName) this.#paintName(party, width - 6);
    });
    for (const heading of run.headings) this.#paintHeading(heading);
    if (this.chosen !== null && !camera.looks[this.chosen].hasCard) this.#paintChosen();
  }

  #write(text, x, y, colour) {
    const pen = Object.assign(this.top, { font: `11px ${FONT}`, textAlign: "center", lineWidth: 4 });
    Object.assign(pen, { strokeStyle: "white", fillStyle: colour, lineJoin: "round" });
    pen.strokeText(text, x, y);
    pen.fillText(text, x, y);
  }

  #paintName(party, width, lift = 4) {
    const [x, y] = this.camera.places[party];
    const name = fitted(this.run.name(party), width, 11);
    this.#write(name, x, y - this.camera.looks[party].radius - lift, COLOUR.ink);
  }

  #paintHeading({ party, x, width, texts }) {
    const { camera } = this;
    if (camera.looks[party].hasCard || camera.looks[party].hasName) return;
    const text = texts.find((text) => textWidth(text, 11) <= width * camera.cell[0] - 2);
    if (text) this.#write(text, camera.across(x), 15, COLOUR.grey);
  }

  #paintChosen() {
    const { radius, hasName } = this.camera.looks[this.chosen];
    const pen = Object.assign(this.top, { strokeStyle: COLOUR.ink, lineWidth: 2 });
    pen.beginPath();
    pen.arc(...this.camera.places[this.chosen], radius + 4, 0, 2 * Math.PI);
    pen.stroke();
    if (!hasName) this.#paintName(this.chosen, ROOMY[0], 9);
  }

  paintTraffic(time) {
    if (this.run.detail) this.tokens.paint(this.#wiped(this.traffic), time);
  }
}
