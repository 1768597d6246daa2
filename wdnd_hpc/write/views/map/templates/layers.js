// What the plots draw, as the columns of their data sources.

const NO_VALUE = -1;
const MANY_DOTS = 1500;

function classOf(scale, value) {
  if (value === undefined || Number.isNaN(value)) return NO_VALUE;
  let place = 0;
  while (place < scale.edges.length && value >= scale.edges[place]) place++;
  return place;
}

// Gathers lines by their look. Those of a higher order are drawn later, and so on top.
class Strokes {
  rows = new Map();

  add(order, colour, width, points) {
    const look = `${order} ${colour} ${width}`;
    if (!this.rows.has(look)) this.rows.set(look, { order, colour, width, xs: [], ys: [] });
    const { xs, ys } = this.rows.get(look);
    for (let at = 0; at < points.length; at += 2) {
      xs.push(points[at]);
      ys.push(points[at + 1]);
    }
    xs.push(NaN);
    ys.push(NaN);
    return this;
  }

  get columns() {
    const rows = [...this.rows.values()].sort((one, other) => one.order - other.order);
    return Object.fromEntries(["xs", "ys", "colour", "width"].map((key) => [key, rows.map((row) => row[key])]));
  }
}

// `room` is the usual length of a pipe on the screen, in pixels.
const thickness = (room) => Math.max(0.6, Math.min(1.6, Math.sqrt(room / 14)));
const dotSize = (room) => Math.max(3, Math.min(9, room / 3));
const pipeValues = (design, state, colouring) => design[colouring] ?? state?.[colouring] ?? [];

function pipeLayers(design, state, colouring, room) {
  const pipes = new Strokes(), omitted = new Strokes();
  const scale = scales[colouring], values = pipeValues(design, state, colouring);
  links.kinds.forEach((kind, link) => {
    if (kind !== "pipe") pipes.add(0, "black", 1, routeOf(link));
    else if (design.option[link] === content.omitted) omitted.add(0, content.greys.plain, 1.5, routeOf(link));
    else if (!isAbsent(design, link)) {
      const size = classOf(scales.diameter, design.diameter[link]);
      const colour = scale?.colours[classOf(scale, values[link])] ?? content.greys.pale;
      pipes.add(size, colour, content.widths[size] * thickness(room), routeOf(link));
    }
  });
  return { pipes: pipes.columns, omitted: omitted.columns };
}

// A dot is a very short line with round ends.
const dot = ([x, y], pixel) => [x, y, x + pixel / 10, y];

// Small dots lie under the pipes, so as not to hide the mains. One that misses its limit is never small.
function junctionLayers(junctions, state, room, pixel) {
  const specks = new Strokes(), dots = new Strokes(), size = dotSize(room);
  for (const index of junctions) {
    const spare = classOf(scales.spare, state?.spare[index]), points = dot(placeOf({ group: nodes, index }), pixel);
    const width = spare === 0 ? Math.max(size + 2, 7) : size, order = spare === NO_VALUE ? -50 : -2 * spare;
    if (width >= 6) dots.add(order - 1, "#333", width + 2, points);
    const colour = scales.spare.colours[spare] ?? content.greys.pale;
    if (width >= 6) dots.add(order, colour, width, points);
    else specks.add(order, colour, junctions.length > MANY_DOTS ? width : width + 2.5, points);
  }
  return { specks: specks.columns, junctions: dots.columns };
}

const equipment = [nodes, links]
  .flatMap((group) => group.kinds.map((kind, index) => ({ group, index, ...content.symbols[kind] })))
  .filter((part) => part.shape);

function symbolLayer(room) {
  return {
    x: equipment.map((part) => placeOf(part)[0]),
    y: equipment.map((part) => placeOf(part)[1]),
    shape: equipment.map((part) => part.shape),
    colour: equipment.map((part) => part.colour),
    size: equipment.map((part) => dotSize(room) + (part.group === nodes ? 7 : 6)),
  };
}

function chosenLayer(part, pixel) {
  if (!part) return new Strokes().columns;
  const isLink = part.group === links;
  return new Strokes().add(0, "#ffe44d", isLink ? 20 : 32, isLink ? routeOf(part.index) : dot(placeOf(part), pixel)).columns;
}

function levelLayer(tank, shown, time) {
  const lines = new Strokes(), [lowest, highest] = tanks[tank].range, end = designs.at(-1).hours.at(-1) || 1;
  for (const level of [lowest, highest]) lines.add(0, "#d7191c", 1, [0, level, end, level]);
  if (time !== null) lines.add(0, "black", 1, [time / 3600, lowest, time / 3600, highest]);
  for (const design of shown) {
    const points = Array.from(design.hours, (hour, step) => [hour, design.levels[tank][step]]).flat();
    if (points.length === 2) points.push(end, points[1]);
    lines.add(1, design === designs.at(-1) ? "#0072b2" : content.greys.plain, 2, points);
  }
  return lines.columns;
}
