// The search and filters of the HTML report. It runs in the browser, and only shows and hides what is there.
const form = document.querySelector("form");
const { query, kind, expand, collapse, shown } = form.elements;
const sections = Array.from(document.querySelectorAll("main section"), (section) => ({
  section,
  entries: Array.from(section.querySelectorAll(".entry"), (entry) => ({
    entry,
    text: entry.textContent.toLowerCase(),
  })),
}));

function filter() {
  const words = query.value.toLowerCase().split(/\s+/).filter(Boolean);
  let total = 0;
  for (const { section, entries } of sections) {
    let matches = 0;
    for (const { entry, text } of entries) {
      entry.hidden = !words.every((word) => text.includes(word));
      if (!entry.hidden) matches++;
    }
    for (const fold of section.querySelectorAll(".fold")) {
      fold.hidden = !fold.querySelector(".entry:not([hidden])");
      if (words.length > 0) fold.firstElementChild.open = true;
    }
    section.querySelector("h2 span").textContent = words.length > 0 ? `${matches} of ${entries.length}` : matches;
    section.hidden = matches === 0 || ![section.id, ""].includes(kind.value);
    if (!section.hidden) total += matches;
  }
  shown.value = `${total} shown`;
  document.getElementById("nothing").hidden = total > 0;
}

function filterFromTop() {
  filter();
  const hidden = form.getBoundingClientRect().bottom - document.querySelector("main").getBoundingClientRect().top;
  if (hidden > 0) scrollBy(0, -hidden);
}

function setOpen(open) {
  for (const details of document.querySelectorAll("details")) details.open = open;
}

form.addEventListener("input", filterFromTop);
form.addEventListener("submit", (event) => event.preventDefault());
expand.addEventListener("click", () => setOpen(true));
collapse.addEventListener("click", () => setOpen(false));
for (const finder of document.querySelectorAll(".finder")) {
  finder.addEventListener("click", () => {
    query.value = finder.value;
    kind.value = "";
    filterFromTop();
  });
}
for (const link of document.querySelectorAll(".steps a")) {
  link.addEventListener("click", () => {
    query.value = "";
    kind.value = "";
    filter();
    document.querySelector(link.hash).closest("details")?.setAttribute("open", "");
  });
}
form.hidden = false;
filter();
