/** Upper case with single spaces: the changes that lose nothing. */
export function tidyText(text: string): string {
  return text
    .replace(/[a-z]/g, (letter) => letter.toUpperCase())
    .replace(/\s+/g, ' ')
    .trim();
}

/** "-05", as reports are written. */
export function signedTwoDigits(db: number): string {
  return (db < 0 ? '-' : '+') + String(Math.abs(db)).padStart(2, '0');
}
