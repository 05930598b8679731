// Searching and sorting. Without scripts, the table is whole and in the order of its names.
const body = document.querySelector("tbody");
const rows = [...body.rows];
const finder = document.getElementById("finder");
const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const named = (row) => [...row.cells].slice(0, 2).map((cell) => cell.textContent).join(" ");
const texts = new Map(rows.map((row) => [row, folded(named(row))]));

finder.hidden = false;
finder.querySelector("input").addEventListener("input", (event) => {
  const wanted = folded(event.target.value.trim());
  for (const row of rows) row.hidden = !texts.get(row).includes(wanted);
  finder.querySelector("output").value = `${rows.filter((row) => !row.hidden).length} of ${rows.length}`;
});

const headings = [...document.querySelector("thead tr").cells];
for (const heading of headings) {
  const button = document.createElement("button");
  button.textContent = heading.textContent;
  heading.replaceChildren(button);
  button.addEventListener("click", () => {
    const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of headings) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const text = (row) => row.cells[heading.cellIndex].textContent;
    const number = (row) => parseFloat(text(row).replaceAll(",", ""));
    const isNumber = heading.classList.contains("number");
    const order = (a, b) => (isNumber ? number(a) - number(b) : text(a).localeCompare(text(b)));
    const isMissing = (row) => text(row) === "–";
    body.append(...[...rows].sort((a, b) => isMissing(a) - isMissing(b) || sign * order(a, b) || 0));
  });
}
