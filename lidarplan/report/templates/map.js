"use strict";
// Pans and zooms the map by its viewBox, whose unit is the metre.
const map = document.getElementById("map");
const svg = map.querySelector("svg");
const [tip, scaleBar, controls] = [".tip", ".scale", ".controls"].map((name) => map.querySelector(name));
const labels = [...svg.querySelectorAll(".label")];
const lines = new Map([...svg.querySelectorAll("[data-tip]")].map((line) => [line.dataset.line, line]));
const sortieBoxes = document.querySelectorAll(".sorties input");
const survey = readBox(svg.getAttribute("viewBox"));
const whole = readBox(map.dataset.whole);
const printedWidth = survey.width / map.style.getPropertyValue("--pixel");
const lineWidth = parseFloat(map.style.getPropertyValue("--line"));
const pointers = new Map();
let view = survey;

function readBox(text) {
  const [x, y, width, height] = text.split(" ").map(Number);
  return { x, y, width, height };
}

function clamp(value, low, high) {
  return Math.max(low, Math.min(value, high));
}

function draw(box = view, pixels = svg.clientWidth) {
  const metresPerPixel = box.width / (pixels || printedWidth);
  svg.setAttribute("viewBox", `${box.x} ${box.y} ${box.width} ${box.height}`);
  map.style.setProperty("--pixel", metresPerPixel);
  map.style.setProperty("--line", `${clamp((lineWidth * survey.width) / box.width, lineWidth, 2.4)}px`);
  map.classList.toggle("moved", box.width < survey.width);
  for (const label of labels) label.classList.toggle("crowded", label.dataset.room < metresPerPixel);
  const decade = 10 ** Math.floor(Math.log10(box.width / 5));
  const metres = decade * ([5, 2].find((step) => step * decade <= box.width / 5) ?? 1);
  scaleBar.style.width = `${(100 * metres) / box.width}%`;
  scaleBar.textContent = metres >= 1000 ? `${metres / 1000} km` : `${metres} m`;
}

function show(box) {
  const x = clamp(box.x, Math.min(whole.x, survey.x), Math.max(whole.x + whole.width, survey.x + survey.width) - box.width);
  const y = clamp(box.y, Math.min(whole.y, survey.y), Math.max(whole.y + whole.height, survey.y + survey.height) - box.height);
  view = { ...box, x, y };
  draw();
}

// Keeps the ground under a point of the screen in place; by default the map's middle.
function zoom(factor, at) {
  const frame = svg.getBoundingClientRect();
  const across = at ? (at.clientX - frame.left) / frame.width : 0.5;
  const down = at ? (at.clientY - frame.top) / frame.height : 0.5;
  const width = clamp(view.width / factor, Math.max(survey.width / 200, 10), whole.width);
  const height = (width * survey.height) / survey.width;
  show({ x: view.x + across * (view.width - width), y: view.y + down * (view.height - height), width, height });
}

function pan(right, down) {
  const metresPerPixel = view.width / svg.clientWidth;
  show({ ...view, x: view.x - right * metresPerPixel, y: view.y - down * metresPerPixel });
}

function pointAt(event) {
  const line = lines.get(event?.target.closest("[data-line]")?.dataset.line);
  svg.querySelector(".pointed")?.classList.remove("pointed");
  tip.hidden = !line;
  if (!line) return;
  line.classList.add("pointed");
  tip.textContent = line.dataset.tip;
  const frame = map.getBoundingClientRect();
  const [x, y] = [event.clientX - frame.left, event.clientY - frame.top];
  tip.style.left = `${clamp(x + 14, 0, frame.width - tip.offsetWidth)}px`;
  tip.style.top = `${y + 14 + tip.offsetHeight < frame.height ? y + 14 : Math.max(y - 14 - tip.offsetHeight, 0)}px`;
}

function drag(event) {
  const before = pointers.get(event.pointerId);
  if (!before) return;
  pointers.set(event.pointerId, event);
  pan((event.clientX - before.clientX) / pointers.size, (event.clientY - before.clientY) / pointers.size);
  const other = [...pointers.values()].find((each) => each !== event);
  if (!other) return;
  const apart = (finger) => Math.hypot(finger.clientX - other.clientX, finger.clientY - other.clientY) || 1;
  const between = { clientX: (event.clientX + other.clientX) / 2, clientY: (event.clientY + other.clientY) / 2 };
  zoom(apart(event) / apart(before), between);
}

function showSortie(box, shown) {
  box.checked = shown;
  for (const part of svg.querySelectorAll(`[data-sortie="${box.value}"]`)) part.classList.toggle("off", !shown);
}

const actions = { in: () => zoom(2), out: () => zoom(0.5), survey: () => show(survey), whole: () => show(whole) };
const keys = {
  "+": actions.in, "=": actions.in, "-": actions.out, 0: actions.survey,
  ArrowLeft: () => pan(60, 0), ArrowRight: () => pan(-60, 0), ArrowUp: () => pan(0, 60), ArrowDown: () => pan(0, -60),
};

svg.addEventListener("wheel", (event) => {
  if (event.deltaY > 0 && view.width >= survey.width) return; // Zoomed out, so the reader is scrolling the page.
  event.preventDefault();
  const factor = Math.exp(-event.deltaY * (event.deltaMode ? 0.06 : 0.002));
  zoom(event.deltaY > 0 ? Math.max(factor, view.width / survey.width) : factor, event);
}, { passive: false });
svg.addEventListener("dblclick", (event) => zoom(2, event));
svg.addEventListener("pointerdown", (event) => {
  if (event.button === 0) pointers.set(event.pointerId, event);
  pointAt(event);
});
svg.addEventListener("pointermove", (event) => pointers.size || pointAt(event));
svg.addEventListener("mouseleave", () => pointAt(null));
addEventListener("pointermove", drag);
for (const end of ["pointerup", "pointercancel"]) addEventListener(end, (event) => pointers.delete(event.pointerId));
controls.addEventListener("click", (event) => actions[event.target.dataset.action]?.());
map.addEventListener("keydown", (event) => {
  if (!keys[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  keys[event.key]();
});
for (const box of sortieBoxes) box.addEventListener("change", () => showSortie(box, box.checked));
for (const button of document.querySelectorAll(".sorties button")) {
  button.addEventListener("click", () => sortieBoxes.forEach((box) => showSortie(box, button.value === "all")));
}
addEventListener("resize", () => draw());
addEventListener("beforeprint", () => draw(survey, printedWidth));
addEventListener("afterprint", () => draw());
controls.hidden = false;
draw();
