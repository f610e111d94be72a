// Copying lists and tables, as text that a spreadsheet takes in rows and columns.
const FORMULA = /^'*(?:[\t\r]|\s*[=+\-@])/, PLAIN_NUMBER = /^-\d+(\.\d+)?$/;

function cellText(value) {
  let text = String(value);
  if (FORMULA.test(text) && !PLAIN_NUMBER.test(text)) text = `'${text}`;
  return /^"|[\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

// A notebook's frame may not use navigator.clipboard, but it may copy a selection.
function copyText(text) {
  const field = element("textarea", { value: text, readOnly: true });
  Object.assign(field.style, { position: "fixed", top: 0, opacity: 0 });
  document.body.append(field);
  field.select();
  const isCopied = document.execCommand("copy");
  field.remove();
  return isCopied;
}

function copyButton(label, rowsOf) {
  const button = element("button", { className: "framed copy", ariaLive: "polite" }, label);
  return onClick(button, () => {
    const isCopied = copyText(rowsOf().map((cells) => cells.map(cellText).join("\t")).join("\n"));
    button.focus({ preventScroll: true });
    button.style.minWidth = `${button.offsetWidth}px`;
    button.textContent = isCopied ? "Copied" : "Not copied";
    setTimeout(() => { button.textContent = label; }, 1500);
  });
}
