// The browser's half of sheet.py. The selection is the text in the box, written as a spreadsheet
// writes ranges, so the pointer and the keyboard do the same job. Cells are only ever set as text.

const CORNER = /^([A-Z]{0,3})(\d{0,7})$/;
const SCROLL_MS = 120; // for each cell, slow enough to stop at the right one

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function columnNumber(letters) {
  return [...letters].reduce((number, letter) => 26 * number + letter.charCodeAt(0) - 64, 0);
}

// [first, last], where 0 is an open end.
function span(one, other) {
  return one && other ? [Math.min(one, other), Math.max(one, other)] : [one, other || Infinity];
}

function ranges(text) {
  return text.toUpperCase().replace(/[\s$]/g, "").split(",").flatMap((part) => {
    const corners = part.split(":").map((corner) => corner && CORNER.exec(corner));
    if (corners.length > 2 || corners.some((corner) => !corner)) return [];
    const [from, to] = [corners[0], corners.at(-1)];
    return [[span(+from[2], +to[2]), span(columnNumber(from[1]), columnNumber(to[1]))]];
  });
}

// From one cell or heading to another. A heading has only a row or only a letter.
function rangeText(from, to) {
  const rows = from.row && [+from.row, +(to.row || from.row)].sort((a, b) => a - b);
  const letters =
    from.letter &&
    [from.letter, to.letter || from.letter].sort((a, b) => columnNumber(a) - columnNumber(b));
  const [first, last] = [0, 1].map((end) => `${letters?.[end] ?? ""}${rows?.[end] ?? ""}`);
  return first === last ? first : `${first}:${last}`;
}

function select(root, text) {
  const box = root.querySelector("input");
  if (box.value !== text) box.value = text;
  const chosen = ranges(text);
  const within = ([first, last], at) => first <= at && at <= last;
  for (const cell of root.querySelectorAll("td")) {
    const inside = ([rows, columns]) => within(rows, cell.row) && within(columns, cell.column);
    cell.classList.toggle("selected", chosen.some(inside));
  }
  for (const button of root.querySelectorAll(".marks button")) button.disabled = !text.trim();
  offerCodeMeanings(root);
}

// Pointing at one shift code lets her say what that code means wherever it stands.
function offerCodeMeanings(root) {
  const cells = [...root.querySelectorAll("td.selected")];
  const texts = new Set(cells.map((cell) => cell.textContent.toLowerCase()));
  const known = ([code]) => texts.size === 1 && texts.has(code.toLowerCase());
  const [code, now] = root.data.codes.find(known) ?? [];
  const others = Object.entries(root.data.codeMeanings).filter(([one]) => code && one !== now);
  const buttons = others.map(([meaning, words]) => {
    const onclick = () => {
      root.send("code", [code, meaning]);
      select(root, "");
    };
    return element("button", { onclick }, `Every “${code}” is ${words}`);
  });
  root.querySelector(".codes").replaceChildren(...buttons);
}

function reveal(cell) {
  cell?.scrollIntoView({ block: "nearest", inline: "nearest" });
}

function listen(root) {
  const [table, box] = ["table", "input"].map((tag) => root.querySelector(tag));
  const placeOf = (event) => {
    const cell = event.target.closest("td, th");
    return cell && (cell.row || cell.letter) ? cell : null;
  };
  let anchor = null;
  let earlier = "";
  let touching = false;
  let dragging = false;
  let scrolling;
  const begin = (cell, adding) => {
    anchor = cell;
    earlier = adding && box.value ? `${box.value},` : "";
  };
  const reach = (cell) => select(root, earlier + rangeText(anchor, cell));

  table.onpointerdown = (event) => {
    touching = event.pointerType === "touch";
    const cell = placeOf(event);
    if (!cell || touching || event.button) return;
    if (!event.shiftKey || !anchor) begin(cell, event.ctrlKey || event.metaKey);
    dragging = true;
    addEventListener("pointerup", () => (dragging = false), { once: true });
    reach(cell);
  };
  table.onpointerover = (event) => {
    const cell = dragging && placeOf(event);
    if (!cell) return;
    reach(cell);
    // Keep the next cell in sight, so that a drag can go on past the edge.
    const below = cell.parentElement.nextElementSibling?.cells[cell.cellIndex] ?? cell;
    clearTimeout(scrolling);
    scrolling = setTimeout(() => dragging && reveal(below.nextElementSibling ?? below), SCROLL_MS);
  };
  // A finger that drags scrolls the sheet, so it selects by taps: two corners, or any headings.
  table.onclick = (event) => {
    const cell = touching && placeOf(event);
    if (!cell) return;
    if (cell.tagName === "TH") {
      const own = rangeText(cell, cell);
      const others = anchor?.tagName === "TH" && box.value ? box.value.split(",") : [];
      anchor = cell;
      const now = others.includes(own) ? others.filter((one) => one !== own) : [...others, own];
      return select(root, now.join(","));
    }
    if (anchor?.tagName !== "TD" || !box.value || box.value.includes(":")) begin(cell, false);
    reach(cell);
  };
  box.oninput = () => {
    select(root, box.value);
    reveal(root.querySelector("td.selected"));
  };
}

function paint(target, entry) {
  if (!entry) return target;
  target.dataset.sign = entry.sign;
  target.style.setProperty("--role", entry.colour);
  return target;
}

function draw(root, data) {
  const roles = new Map(data.legend.map(([role, words, sign, colour]) => [role, { words, sign, colour }]));
  const headings = data.letters.map((letter) => element("th", { scope: "col", letter }, letter));
  const rows = data.cells.map((cells, down) => {
    const row = data.rows[down];
    const drawn = cells.map(([text, role, meaning, doubted], across) => {
      const [letter, column, entry] = [data.letters[across], data.left + across, roles.get(role)];
      const about = [entry?.words, meaning && `You said: ${meaning}`, doubted && "In question"];
      const title = [`${letter}${row}`, ...about, text].filter(Boolean).join(" · ");
      const className = [meaning && "marked", doubted && "doubted"].filter(Boolean).join(" ");
      const cell = element("td", { row, letter, column, title, className }, element("bdi", {}, text));
      return paint(cell, entry);
    });
    return element("tr", {}, element("th", { scope: "row", row }, row), ...drawn);
  });
  root.querySelector("table").replaceChildren(
    element("thead", {}, element("tr", {}, element("th"), ...headings)),
    element("tbody", {}, ...rows),
  );
  const outlines = [["doubted", "In question"], ["marked", "Marked by you"]];
  root.querySelector(".legend").replaceChildren(
    ...data.legend.map(([role, words, , , count]) =>
      paint(element("li", {}, `${words} (${count.toLocaleString("en")})`), roles.get(role)),
    ),
    ...outlines
      .filter(([className]) => root.querySelector(`td.${className}`))
      .map(([className, words]) => element("li", { className }, words)),
  );
}

function addButtons(root, meanings) {
  for (const [meaning, words] of Object.entries(meanings)) {
    const onclick = () => {
      root.send("marked", `${meaning}=${root.querySelector("input").value}`);
      select(root, "");
    };
    root.querySelector(".marks").append(element("button", { onclick }, words));
  }
}

export default function ({ data, parentElement, setTriggerValue }) {
  const root = parentElement.querySelector(".root");
  const { focus, advice, ...content } = data;
  if (!root.send) {
    listen(root);
    addButtons(root, data.meanings);
  }
  Object.assign(root, { data, send: setTriggerValue });
  root.classList.toggle("fixed", !data.markable);
  root.querySelector(".advice").textContent = advice;
  // Each run of the page calls this again, mostly with the same cells.
  const drawn = JSON.stringify(content);
  if (drawn !== root.drawn) {
    const view = [data.sheet, data.rows[0], data.left].join();
    draw(root, data);
    select(root, data.sheet === root.sheet ? root.querySelector("input").value : "");
    if (view !== root.view) root.querySelector(".scroller").scrollTo(0, 0);
    Object.assign(root, { drawn, view, sheet: data.sheet });
  }
  if (focus && focus[0] !== window.tempfairFocus) {
    window.tempfairFocus = focus[0];
    const cell = [...root.querySelectorAll("td")].find((td) => td.row === focus[1] && td.column === focus[2]);
    if (cell) select(root, rangeText(cell, cell));
    cell?.scrollIntoView({ block: "center", inline: "nearest" });
    if (advice) root.scrollIntoView({ block: "start" });
  }
}
