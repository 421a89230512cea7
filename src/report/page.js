for (const heading of document.querySelectorAll("th")) {
  heading.addEventListener("click", () => {
    const direction = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of heading.parentElement.children) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", direction === 1 ? "ascending" : "descending");

    const body = heading.closest("table").tBodies[0];
    const text = (row) => row.cells[heading.cellIndex].textContent;
    const number = (row) => parseFloat(text(row).replace(/^[≥≤<] /, ""));
    const compare = (a, b) => {
      if (!heading.classList.contains("number")) return direction * text(a).localeCompare(text(b), "en", { numeric: true });
      // Cells without a number go last in both directions.
      return isNaN(number(a)) - isNaN(number(b)) || direction * (number(a) - number(b)) || text(a).localeCompare(text(b));
    };
    for (const row of [...body.rows].sort(compare)) body.append(row);
  });
}
