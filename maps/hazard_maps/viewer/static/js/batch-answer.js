// The answer of /v1/batch as the columns that site_columns.py gives a self-contained map.

import { config } from "./config.js";

const { results, nameWords, notNameWords } = config.siteColumns;

/** Our columns follow the user's, and gain a prefix where a name was already taken. */
const isOurs = (name) => (heading) => heading.replace(/^(sni_)+/, "") === name;

function nameColumn(headings) {
  const wordsOf = (heading) =>
    heading
      .replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2")
      .toLowerCase()
      .split(/\P{L}+/u);
  const candidates = headings.filter(
    (heading) => !wordsOf(heading).some((word) => notNameWords.includes(word)),
  );
  return nameWords
    .map((word) => candidates.find((heading) => wordsOf(heading).includes(word)))
    .find(Boolean);
}

export function columnsOf({ rows, summary }) {
  const headings = Object.keys(rows[0] ?? { status: null });
  const start = headings.findLastIndex(isOurs("status"));
  const found = Object.entries(results).map(([key, name]) => [
    key,
    headings.slice(start).find(isOurs(name)),
  ]);
  const columns = Object.fromEntries(
    [...found, ["name", nameColumn(headings.slice(0, start))]]
      .filter(([, heading]) => heading)
      .map(([key, heading]) => [key, rows.map((row) => row[heading])]),
  );
  // The summary knows where in the file the first bad rows stand.
  const fileRows = summary.first_bad_rows.map(({ row }) => row);
  return {
    ...columns,
    fileRow: columns.status.map((status) => (status === "ok" ? null : fileRows.shift())),
  };
}
