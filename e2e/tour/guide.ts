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
  inDialog(_sourceFile, name, readyText) {
    return this.inDialogAgain(name, readyText);
  }

  /** The same, for another state of a dialog that the tour has named already. */
  async inDialogAgain(name, readyText) {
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

  async tab(label, name, readyText) {
    await this.page.getByRole("tab", { name: label, exact: true }).click();
    await this.stop(name, readyText);
  }

  /** Stops at what a button unfolds, which only a phone has, and folds it again. */
  async onPhone(opener, name, readyText) {
    const usual = this.page.viewportSize();
    await this.page.setViewportSize({ width: 360, height: 640 });
    await this.visit(opener, name, readyText);
    await press(this.page, opener);
    await this.page.setViewportSize(usual);
  }

  async switchTo(username, password) {
    await press(this.page, "Sign out");
    await typeCredentials(this.page, username, password);
  }
}
