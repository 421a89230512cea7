const SECONDS_IN = { "µs": 1e-6, ms: 1e-3 };

// The first number in a cell such as "≥ 1.5 ms", with a time in seconds.
function numberIn(text) {
  const [digits, unit] = text.replace(/^[≥≤<] /, "").split(" ");
  return parseFloat(digits) * (SECONDS_IN[unit] ?? 1);
}

function compareNumbers(a, b, direction) {
  // Cells without a number go last in both directions.
  return isNaN(numberIn(a)) - isNaN(numberIn(b)) || direction * (numberIn(a) - numberIn(b)) || a.localeCompare(b);
}

function compareWords(a, b, direction) {
  return direction * a.localeCompare(b, "en", { numeric: true });
}

function sortBy(heading) {
  const direction = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of heading.parentElement.children) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", direction === 1 ? "ascending" : "descending");

  const body = heading.closest("table").tBodies[0];
  const compare = heading.classList.contains("number") ? compareNumbers : compareWords;
  const text = (row) => row.cells[heading.cellIndex].textContent;
  const rows = [...body.rows].sort((a, b) => compare(text(a), text(b), direction));
  for (const row of rows) body.append(row);
}

for (const heading of document.querySelectorAll("th")) {
  heading.addEventListener("click", () => sortBy(heading));
}
