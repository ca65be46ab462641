// Where each party is on screen, and how much detail there is room for.

const CARD = [104, 156]; // the least room for a card
const UPRIGHT_CARD = [168, 118]; // likewise, where goods flow down the screen
const ROOMY = [190, 176]; // zooming stops here
const NAMED = [64, 26];
const MOST_ROWS_OF_CARDS = 4;
const MOST_UPRIGHT_TIERS = 14;

class Camera {
  zoom = 1;
  pan = [0, 0];

  constructor(parties) {
    const [left, right] = extent(parties.map((party) => party.x));
    const [top, bottom] = extent(parties.map((party) => party.y));
    this.grid = parties.map((party) => [party.x - left, party.y - top]);
    [this.columns, this.rows] = [right - left + 1, bottom - top + 1];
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
    this.fit = this.size.map((length, axis) => length / this.counts[axis]);
    this.canZoom = !this.isUpright && !this.fitsAcross(width);
    this.mostZoom = this.canZoom ? Math.max(...this.fit.map((x, axis) => ROOMY[axis] / x), 1) : 1;
    this.zoomBy(1);
  }

  /** Each axis stops growing once it has room, so that neighbours stay in sight. */
  zoomBy(factor, about = this.size.map((length) => length / 2)) {
    const before = this.cell;
    this.zoom = clamp(this.zoom * factor, 1, this.mostZoom);
    this.cell = this.fit.map((x, axis) => Math.min(x * this.zoom, Math.max(x, ROOMY[axis])));
    const grown = this.cell.map((length, axis) => length / (before?.[axis] ?? length));
    this.#panTo(this.pan.map((x, axis) => (x + about[axis]) * grown[axis] - about[axis]));
  }

  moveBy(shift) {
    this.#panTo(this.pan.map((x, axis) => x - shift[axis]));
  }

  centreOn(party) {
    this.moveBy(this.places[party].map((x, axis) => this.size[axis] / 2 - x));
  }

  #panTo(pan) {
    const [cell, size] = [this.cell, this.size];
    this.pan = pan.map((x, axis) => clamp(x, 0, cell[axis] * this.counts[axis] - size[axis]));
    const hasRoom = (needed) => cell[0] >= needed[0] && cell[1] >= needed[1];
    this.hasCards = this.isUpright || hasRoom(CARD);
    this.hasNames = !this.hasCards && hasRoom(NAMED);
    const room = this.hasNames ? Math.min(cell[0], cell[1] - 14) : Math.min(...cell);
    this.radius = this.hasCards ? 16 : clamp(room * 0.38, 1.6, 11);
    this.places = this.grid.map((point) => this.#placed(point));
  }

  #placed([column, row]) {
    const [cell, pan] = [this.cell, this.pan];
    if (this.isUpright) {
      const inset = Math.max((cell[0] - 150) / 2, 22);
      return [row * cell[0] + inset, (column + 0.5) * cell[1]];
    }
    const lift = this.hasCards ? 33 : this.hasNames ? -6 : 0;
    return [(column + 0.5) * cell[0] - pan[0], (row + 0.5) * cell[1] - pan[1] - lift];
  }

  isInSight([x, y]) {
    const [cell, size] = [this.cell, this.size];
    return x > -cell[0] && x < size[0] + cell[0] && y > -cell[1] && y < size[1] + cell[1];
  }

  partyAt([x, y]) {
    let [nearest, least] = [null, Math.max(this.radius + 6, 14)];
    this.places.forEach((place, party) => {
      const distance = Math.hypot(place[0] - x, place[1] - y);
      if (distance < least) [nearest, least] = [party, distance];
    });
    return nearest;
  }
}
