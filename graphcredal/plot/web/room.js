// Which parts of a canvas are taken, and by what: a mark's number from 1, a name, or a line.
// A box is [u, v, half its width, half its height].
const CELL = 2, BY_NAME = -1, BY_LINE = -2;

class Room {
  constructor({ width, height }) {
    Object.assign(this, { width, height, columns: Math.ceil(width / CELL) + 1 });
    this.cells = new Int32Array(this.columns * (Math.ceil(height / CELL) + 1));
  }

  * rowsOf([u, v, across, up]) {
    const cell = (value, most) => Math.floor(clamp(value, 0, most) / CELL);
    const [left, right] = [cell(u - across, this.width), cell(u + across, this.width)];
    for (let row = cell(v - up, this.height); row <= cell(v + up, this.height); row++) {
      yield this.cells.subarray(row * this.columns + left, row * this.columns + right + 1);
    }
  }

  take(box, owner = BY_NAME) {
    for (const row of this.rowsOf(box)) row.fill(owner);
  }

  isFree(box, owner = 0) {
    const [u, v, across, up] = box;
    if (u < across || v < up || u + across > this.width || v + up > this.height) return false;
    for (const row of this.rowsOf(box)) if (row.some((cell) => cell && cell !== owner)) return false;
    return true;
  }

  * along(from, to) {
    const steps = Math.ceil(distance(from, to) / CELL);
    for (let step = 0; step <= steps; step++) {
      yield [...from.map((start, axis) => start + ((to[axis] - start) * step) / (steps || 1)), 0, 0];
    }
  }

  takeLine(from, to) {
    for (const spot of this.along(from, to)) this.take(spot, BY_LINE);
  }

  crossesName(from, to) {
    return [...this.along(from, to)].some((spot) => [...this.rowsOf(spot)].some((row) => row.includes(BY_NAME)));
  }
}
