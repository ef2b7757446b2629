// The files that leave the page. The text and the Word file are put together from the reports' own pieces.
const pieces = JSON.parse($("#exports").textContent);
const fileName = { summarize: "summary", ask: "answer", attribute: "draft", compare: "changes" }[document.body.dataset.task];

function download(name, type, content) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([content], { type }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

function saveReview() {
  $("body", pristine).dataset.saved = JSON.stringify({ ...review, time: new Date().toISOString() });
  download(`${fileName}-reviewed.html`, "text/html", `<!doctype html>\n${pristine.outerHTML}`);
  unsaved = false;
}

function exportMarks() {
  const marks = items.map((item, index) => ({
    number: index + 1,
    text: $(".text", item).textContent,
    status: item.dataset.status,
    mark: markOf(item),
    note: review.notes[index] ?? "",
    citations: $$(".quote:not(.uncited), .comparison .quote", item).map((quote) => ({
      where: $$(".where", quote).map(words).join("; "),
      quote: words($("blockquote", quote)),
      role: quote.dataset.role,
    })),
  }));
  const { result, report } = document.body.dataset;
  const file = { format_version: 1, id: result, report, exported: new Date().toISOString(), marks };
  download("marks.json", "application/json", `${JSON.stringify(file, null, 2)}\n`);
  unsaved = false;
}

// The items that were not rejected, each with the lines that the reviewer adds to it.
function keptItems() {
  return pieces.items.flatMap((item, index) => {
    const [mark, note] = [review.marks[index], review.notes[index] ?? ""];
    const lines = note.toWellFormed().replace(/[\0-\t\v-\x1f\x7f-\x9f\ufffe\uffff]/g, " ").split("\n");
    if (mark === "confirmed" && !item.isSound) lines.unshift("Confirmed.");
    return mark === "rejected" ? [] : [{ ...item, remarks: lines.filter((line) => line.trim()) }];
  });
}

function exportText() {
  const cited = [];
  const renumbered = (_, number) => `[${cited.indexOf(number) + 1 || cited.push(number)}]`;
  const lines = keptItems().flatMap(({ line, findings, remarks }) => [
    line.replace(/\[(\d+)\]/g, renumbered),
    ...findings,
    ...remarks.map((remark) => `    Reviewer: ${remark}`),
  ]);
  const references = cited.flatMap((number, index) => {
    const [where, quote] = pieces.references[number - 1];
    return [`[${index + 1}] ${where}`, `    ${quote}`];
  });
  const citations = cited.length ? [...pieces.citations, ...references, ...pieces.legend] : [];
  const content = [...pieces.top, ...lines, ...pieces.disagreements, ...citations, ""];
  download(`${fileName}.txt`, "text/plain;charset=utf-8", content.join("\n"));
}

function withRemarks({ word, remarks }, key) {
  if (!remarks.length) return word;
  const escaped = remarks.map((line) => line.replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt()};`));
  const paragraphs = escaped.map((line) => `<w:p><w:r><w:t>${line}</w:t></w:r></w:p>`).join("");
  const comment = `<w:comment w:id="${key}" w:author="Reviewer">${paragraphs}</w:comment>`;
  return {
    ...word,
    "word/comments.xml": (word["word/comments.xml"] ?? "") + comment,
    "word/document.xml": word["word/document.xml"]
      .replace("<!--start-->", `<w:commentRangeStart w:id="${key}"/>`)
      .replace("<!--end-->", `<w:commentRangeEnd w:id="${key}"/><w:r><w:commentReference w:id="${key}"/></w:r>`),
  };
}

// Footnotes and the report's own comments have the keys below these.
function exportWord() {
  const added = keptItems().map((item, index) => withRemarks(item, 2 * items.length + index + 1));
  const files = Object.entries(pieces.parts).map(([name, frame]) => {
    let footnotes = 0;
    const filling = added.map((own) => own[name] ?? "").join("")
      .replaceAll('w:id="next"', () => `w:id="${++footnotes}"`)
      .replace(/<!--(start|end)-->/g, "");
    return [name, frame.replace("<!--items-->", () => filling)];
  });
  const type = "application/vnd.openxmlformats-officedocument.wordprocessingml.document";
  download(`${fileName}.docx`, type, zip(files));
}

$("#save").addEventListener("click", saveReview);
$("#export-marks").addEventListener("click", exportMarks);
$("#export-text").addEventListener("click", exportText);
$("#export-word").addEventListener("click", exportWord);
