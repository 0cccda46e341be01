// The tour shows every page and dialog once. The accessibility test and `make screenshots` both take it.

import { expect, press, see, typeCredentials } from "../support/fixtures";

/** Leads a page from stop to stop, and calls look with the name of each. */
export class Guide {
  constructor(page, look) {
    this.page = page;
    this.look = look;
    page.on("dialog", (question) => question.accept());
  }

  async stop(name, readyText, within = this.page) {
    await see(this.page, readyText);
    await expect(within.locator("progress, [aria-busy=true]")).toHaveCount(0);
    await this.look(name);
  }

  /** Presses a button, and stops at what it leads to. */
  async visit(opener, name, readyText) {
    await press(this.page, opener);
    await this.stop(name, readyText);
  }

  /** Stops at the open dialog, and closes it. A test compares the source files that are named here with web/src. */
  async inDialog(_sourceFile, name, readyText) {
    const dialog = this.page.getByRole("dialog");
    await see(dialog, readyText);
    await this.stop(name, readyText, dialog);
    await this.page.keyboard.press("Escape");
    await expect(dialog).toHaveCount(0);
  }

  async dialog(sourceFile, opener, name, readyText) {
    await press(this.page, opener);
    await this.inDialog(sourceFile, name, readyText);
  }

  async switchTo(username, password) {
    await press(this.page, "Sign out");
    await typeCredentials(this.page, username, password);
  }
}
