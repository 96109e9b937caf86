// What happens to an export string on its way from one player to another.
const wrap = (text, prefix, end = "\n") => text.replace(/.{1,64}/g, (line) => prefix + line + end);
const spaced = (text) => text.replaceAll("+", " ");

export const PASTINGS: [string, (text: string) => string][] = [
  ["as it is", (text) => text],
  ["wrapped by a mail program", (text) => `\r\n${wrap(text, "  ", "\r\n")}`],
  ["with a space after every character", (text) => text.replace(/./g, "$& ")],
  ["with marks of no width", (text) => text.replace(/.{50}/g, "$&\u200b\u00a0\u00ad")],
  ["as a JSON string", (text) => JSON.stringify(wrap(text, "")).replaceAll("/", "\\/")],
  ["in typographic quotation marks", (text) => `„${text}“`],
  ["in guillemets", (text) => `«\u202f${text}\u202f»`],
  ["in angle brackets", (text) => `<${text}>`],
  ["in a forum's tags", (text) => `[code]${text}[/code]`],
  ["with a link's digits", (text) => text.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")],
  ["URL-encoded", (text) => encodeURIComponent(`“${text}”`)],
  ["URL-encoded twice", (text) => encodeURIComponent(encodeURIComponent(text))],
  ["in a link", (text) => `https://example.com/games/farm?save=${encodeURIComponent(text)}&from=mail`],
  ["with spaces for +", (text) => spaced(text).trim()],
  ["quoted in a mail", (text) => `On Monday, Ann wrote:\r\n${wrap(text, "> > ", "\r\n")}\r\nThanks!\r\n-- \r\nBo`],
  ["quoted in a mail, with spaces for +", (text) => `Ann wrote:\n${wrap(spaced(text), "> ")}Thanks`],
  ["with words around it", (text) => `PRECIOUS save, 100% done: ${text} can you take a look`],
  ["with words and no padding", (text) => `mine is ${text.replaceAll("=", "")} ${"and so on ".repeat(500)}`],
  ["twice", (text) => text + text],
];
