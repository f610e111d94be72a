// Which names fit a query, whatever the case, the accents, the punctuation and the order of the words.
// These letters have no accent that Unicode can take off.
const PLAIN_LETTERS = { ß: "ss", æ: "ae", œ: "oe", ø: "o", ł: "l", đ: "d", ð: "d", þ: "th", ı: "i", ς: "σ" };

function wordsOf(text) {
  const bare = text.normalize("NFKD").toLowerCase().replace(/\p{M}/gu, "");
  return bare.replace(/[^ -~]/g, (letter) => PLAIN_LETTERS[letter] ?? letter).match(/[\p{L}\p{N}]+/gu) ?? [];
}

function searchable(text) {
  const words = wordsOf(text);
  return { text, folded: text.normalize().toLowerCase(), words, letters: words.join("") };
}

// From 0 for the very name to 5 for one that only holds the query's words; null if it does not fit.
function misfit(name, query) {
  if (name.text === query.text) return 0;
  if (name.folded === query.folded) return 1;
  if (!query.words.length) return name.text.includes(query.text) ? 5 : null;
  if (!query.words.every((word) => name.letters.includes(word))) return null;
  if (name.letters === query.letters) return 2;
  if (query.words.every((word) => name.words.includes(word))) return 3;
  return query.words.every((word) => name.words.some((own) => own.startsWith(word))) ? 4 : 5;
}

let searchableNames;

// The nodes and communities that fit, the best first, and among equals the communities and the hubs.
function matchesOf(text) {
  searchableNames ??= graph.names.map(searchable);
  const query = searchable(text), found = [];
  for (const k of everyCommunity()) {
    const name = level.givenNames[k], number = `community ${k}`;
    const byName = name === null ? null : misfit(searchable(name), query);
    if (byName !== null) found.push({ k, misfit: byName });
    else if (query.words.join(" ") === number || query.text === String(k)) found.push({ k, misfit: 2 });
    else if (misfit(searchable(titleOf(k)), query) !== null && /\p{L}/u.test(text)) found.push({ k, misfit: 6 });
  }
  // The explanations speak of "node 88", so that finds it.
  const [, kind, rest] = text.match(/^(node|member|group)\s+(.+)/i) ?? [], bare = rest && searchable(rest);
  const isMeant = (node) => bare && ["node", kindOf(node)].includes(kind.toLowerCase());
  for (const node of level.ranking) {
    const own = misfit(searchableNames[node], query) ?? (isMeant(node) ? misfit(searchableNames[node], bare) : null);
    if (own !== null) found.push({ node, misfit: own });
  }
  return found.sort((a, b) => a.misfit - b.misfit);
}
