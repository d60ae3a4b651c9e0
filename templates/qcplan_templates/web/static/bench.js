// Speeds up the forms at the bench. Each of them also works without this script, and the server
// checks everything again. All words come from the page, so that they are translated there.
"use strict";

// A barcode scanner or a digital gauge types and then presses Enter, so Enter moves on.
function moveOnWithEnter(form) {
  form.addEventListener("keydown", (event) => {
    const field = event.target;
    if (event.key !== "Enter" || event.isComposing || field.type !== "text") return;
    const isReading = field.matches(".reading input");
    if (isReading && mark(field) !== "fine") {
      event.preventDefault();
      field.select();
      return;
    }
    const fields = [...form.querySelectorAll("input[data-step]")];
    const later = fields.filter((each) => field.compareDocumentPosition(each) & Node.DOCUMENT_POSITION_FOLLOWING);
    const next = later.find(isWanted) ?? fields.find((each) => each.required && !each.value);
    if (next) {
      event.preventDefault();
      next.focus();
      next.select();
    }
  });
}

// The name of a defect is wanted only if something failed.
function isWanted(field) {
  if (field.dataset.step !== "if-failed") return true;
  return [...field.form.querySelectorAll("[data-step=count]")].some((each) => /[1-9]/.test(each.value));
}

// Arabic, Persian and full-width digits each end in their value in hexadecimal.
function latinNumerals(text) {
  return text
    .replace(/[\u0660-\u0669\u06f0-\u06f9\uff10-\uff19]/g, (digit) => digit.charCodeAt(0) % 16)
    .replace(/[\u2212\uff0d]/, "-")
    .replace(/[,\u060c\u066b\u3002\uff0c\uff0e]/, ".")
    .replace(/[\u061c\u066c\u200e\u200f]/g, "");
}

// Marks a reading, and says whether it is "fine" to move on from it.
function mark(field) {
  const cell = field.closest(".reading");
  const bounds = field.closest(".readings").dataset;
  const text = latinNumerals(field.value.trim());
  const value = Number(bounds.unit && text.endsWith(bounds.unit) ? text.slice(0, -bounds.unit.length) : text);
  let state = "";
  if (text && !Number.isFinite(value)) state = "unread";
  else if (text && (value < Number(bounds.least) || value > Number(bounds.most))) state = "far";
  else if (text && (value < Number(bounds.lower) || value > Number(bounds.upper))) state = "outside";
  const confirmation = cell.querySelector("[type=checkbox]");
  // A confirmation holds only for the very number that was confirmed.
  if (confirmation.value !== field.value.trim()) confirmation.checked = false;
  confirmation.value = field.value.trim();
  cell.dataset.state = state;
  cell.querySelector(".mark").textContent = state ? bounds[state] : "";
  return state === "unread" || (state === "far" && !confirmation.checked) ? state : "fine";
}

function markReadings(form) {
  // Leaving a field would mark it, and that can move the button away from under the pointer.
  form.querySelector(".save button")?.addEventListener("mousedown", (event) => event.preventDefault());
  for (const field of form.querySelectorAll(".reading input[type=text]")) {
    if (field.value) mark(field);
    field.addEventListener("change", () => mark(field));
    // A confirmed reading needs no second Enter.
    field.closest(".reading").querySelector("[type=checkbox]").addEventListener("change", (event) => {
      const fields = [...form.querySelectorAll(".reading input[type=text]")];
      if (event.target.checked) (fields[fields.indexOf(field) + 1] ?? field).focus();
    });
  }
}

// What is typed but not yet saved is kept in this browser, in case the tab is closed.
function keepUnsaved(form) {
  const name = `qcplan ${form.dataset.keep}`;
  const fields = [...form.querySelectorAll(".units input, .readings input[type=text]")];
  const note = form.querySelector(".unsaved");
  const typed = () => fields.filter((each) => (each.type === "radio" ? each.checked : each.value.trim()));
  const count = () => {
    const units = typed().filter((each) => each.name.startsWith("unit-")).length;
    const { text, enough, stop } = note.dataset;
    const hasFailed = enough && form.querySelectorAll(".fail :checked").length >= Number(enough);
    note.textContent = hasFailed ? stop : units ? text.replace("{count}", units) : "";
  };
  const kept = new Map(JSON.parse(localStorage.getItem(name) ?? "[]"));
  for (const field of typed().length ? [] : fields.filter((each) => kept.has(each.name))) {
    if (field.type === "radio") field.checked = field.value === kept.get(field.name);
    else field.value = kept.get(field.name);
  }
  count();
  form.addEventListener("input", () => {
    localStorage.setItem(name, JSON.stringify(typed().map((each) => [each.name, each.value])));
    count();
  });
}

function forgetSaved() {
  for (const each of document.querySelectorAll("[data-saved]")) {
    localStorage.removeItem(`qcplan ${each.dataset.saved}`);
  }
  // A reload must not forget what is typed from now on.
  const address = new URL(location);
  address.searchParams.delete("saved");
  history.replaceState(null, "", address);
}

try {
  forgetSaved();
  document.querySelectorAll("form[data-keep]").forEach(keepUnsaved);
} catch (error) {
  // A browser may forbid storage. The forms work without it.
  console.warn(error);
}
for (const form of document.querySelectorAll("form[data-focus]")) {
  moveOnWithEnter(form);
  markReadings(form);
  const fields = [...form.querySelectorAll("input[data-step], .units input")];
  const first = fields.find((each) => each.type === "radio" || !each.value);
  if (document.querySelector("[autofocus]")) continue;
  // The page may begin with the units to pull, and must then stay at its top.
  first?.focus({ preventScroll: true });
  if (form.dataset.focus) document.getElementById(form.dataset.focus).scrollIntoView({ block: "nearest" });
}
