/** Replaces the text of an input, key by key. */
export const retype =
  (selector, text, ...keys) =>
  async (page) => {
    await page.focus(selector);
    await page.keyboard.press('Control+a');
    await page.keyboard.press('Delete');
    await page.keyboard.type(text);
    for (const key of keys) await page.keyboard.press(key);
  };

export const textOf = (selector) => (page) => page.inputValue(selector);
