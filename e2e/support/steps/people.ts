import { press } from "../fixtures";

/** Chooses an action from the menu of a user's or a channel's row. */
export async function rowAction(page, name, action) {
  await press(page, `More: ${name}`);
  await press(page, action);
}

export const row = (page, name) =>
  page.getByRole("row").filter({ has: page.getByRole("rowheader").getByText(name, { exact: true }) });
