// Where each party is on screen, and how much detail there is room for.

const CARD = [88, 156]; // the least room for a card
const UPRIGHT_CARD = [160, 118]; // likewise, where goods flow down the screen
const ROOMY = [190, 176]; // zooming stops here
const NAMED = [64, 26];
const MARGIN = { side: 6, top: 24, bottom: 10 }; // round a network of dots; headings go on top
const MOST_ROWS_OF_CARDS = 4;
const MOST_UPRIGHT_TIERS = 14;

class Camera {
  zoom = 1;
  pan = [0, 0];

  constructor(parties) {
    const edges = (name, axis) =>
      extent(parties.flatMap((x) => [-1, 1].map((side) => x[name] + (side * x.room[axis]) / 2)));
    const [[left, right], [top, bottom]] = [edges("x", 0), edges("y", 1)];
    this.left = left;
    this.grid = parties.map((party) => [party.x - left, party.y - top]);
    this.rooms = parties.map((party) => party.room);
    [this.columns, this.rows] = [right - left, bottom - top];
    const isBefore = (a, b) => parties[a].x - parties[b].x || parties[a].y - parties[b].y;
    this.readingOrder = range(parties.length).sort(isBefore);
  }

  fitsAcross(width) {
    return this.columns * CARD[0] <= width && this.rows <= MOST_ROWS_OF_CARDS;
  }

  fitsUpright(width) {
    return this.rows * UPRIGHT_CARD[0] <= width && this.columns <= MOST_UPRIGHT_TIERS;
  }

  /** Fill a width, and choose the height and the direction. */
  resize(width) {
    this.isUpright = !this.fitsAcross(width) && this.fitsUpright(width);
    const tall = clamp(innerHeight * 0.55, 320, 620);
    const across = this.rows <= MOST_ROWS_OF_CARDS ? this.rows * ROOMY[1] : tall;
    this.size = [width, Math.round(this.isUpright ? this.columns * UPRIGHT_CARD[1] : across)];
    this.counts = this.isUpright ? [this.rows, this.columns] : [this.columns, this.rows];
    this.canZoom = !this.isUpright && !this.fitsAcross(width);
    const { side, top, bottom } = this.canZoom ? MARGIN : { side: 0, top: 0, bottom: 0 };
    this.origin = [side, top];
    this.inner = [this.size[0] - 2 * side, this.size[1] - top - bottom];
    this.fit = this.inner.map((length, axis) => length / this.counts[axis]);
    this.mostZoom = this.canZoom ? Math.max(...this.fit.map((x, axis) => ROOMY[axis] / x), 1) : 1;
    this.zoomBy(1);
  }

  /** Each axis stops growing once it has room, so that neighbours stay in sight. */
  zoomBy(factor, about = this.size.map((length) => length / 2)) {
    const before = this.cell;
    this.zoom = clamp(this.zoom * factor, 1, this.mostZoom);
    this.cell = this.fit.map((x, axis) => Math.min(x * this.zoom, Math.max(x, ROOMY[axis])));
    const grown = this.cell.map((length, axis) => length / (before?.[axis] ?? length));
    const fixed = about.map((x, axis) => x - this.origin[axis]);
    this.#panTo(this.pan.map((x, axis) => (x + fixed[axis]) * grown[axis] - fixed[axis]));
  }

  moveBy(shift) {
    this.#panTo(this.pan.map((x, axis) => x - shift[axis]));
  }

  centreOn(party) {
    this.moveBy(this.places[party].map((x, axis) => this.size[axis] / 2 - x));
  }

  #panTo(pan) {
    const { cell, inner } = this;
    this.pan = pan.map((x, axis) => clamp(x, 0, cell[axis] * this.counts[axis] - inner[axis]));
    const least = this.#look([1, 1]);
    [this.hasCards, this.radius] = [least.hasCard, least.radius];
    this.looks = this.rooms.map((room) => this.#look(room));
    this.places = this.grid.map((point, party) => this.#placed(point, this.looks[party]));
  }

  /** Each party shows as much as it has room for: a card, a name, or only its shape. */
  #look(room) {
    const [width, height] = room.map((x, axis) => x * this.cell[axis]);
    const hasRoom = (needed) => width >= needed[0] && height >= needed[1];
    const hasCard = this.isUpright || hasRoom(CARD);
    const hasName = !hasCard && hasRoom(NAMED);
    const radius = hasCard ? 16 : clamp(Math.min(width, height - 14 * hasName) * 0.38, 1.6, 11);
    return { hasCard, hasName, radius, width };
  }

  #placed([column, row], { hasCard, hasName }) {
    const { cell, pan, origin } = this;
    if (this.isUpright) {
      const inset = Math.max((cell[0] - 150) / 2, 22);
      return [(row - 0.5) * cell[0] + inset, column * cell[1]];
    }
    const lift = hasCard ? 33 : hasName ? -6 : 0;
    return [this.across(column + this.left), origin[1] + row * cell[1] - pan[1] - lift];
  }

  /** Where an x of the layout is on screen. */
  across(x) {
    return this.origin[0] + (x - this.left) * this.cell[0] - this.pan[0];
  }

  isInSight(place) {
    const reach = (axis) => Math.max(this.cell[axis], CARD[axis] / 2);
    return place.every((x, axis) => x > -reach(axis) && x < this.size[axis] + reach(axis));
  }

  partyAt([x, y]) {
    let [nearest, least] = [null, Infinity];
    this.places.forEach((place, party) => {
      const distance = Math.hypot(place[0] - x, place[1] - y);
      const reach = Math.max(this.looks[party].radius + 6, 14);
      if (distance < Math.min(least, reach)) [nearest, least] = [party, distance];
    });
    return nearest;
  }
}
