/**
 * Makes a double click, or Enter held down, one press. Otherwise the second half would land on whatever button the
 * first had put in that place. A button that is meant to be pressed in a row has the attribute data-repeatable.
 */
export function ignoreRepeatedPresses(root: HTMLElement): void {
  function ignore(event: Event): void {
    if (!(event.target as Element).closest("button:not([data-repeatable])")) return;
    event.preventDefault();
    event.stopPropagation();
  }
  root.addEventListener("click", (event) => event.detail > 1 && ignore(event), true);
  root.addEventListener("keydown", (event) => event.repeat && event.key === "Enter" && ignore(event), true);
}
