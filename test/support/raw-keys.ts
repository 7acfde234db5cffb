/** Keys that Playwright's keyboard cannot press. */
import type { Page } from 'playwright-core';

const MODIFIER_BITS = { Alt: 1, Control: 2, Meta: 4, Shift: 8 };

/** Presses a key of another layout than the US one. `place` is the letter that the US layout has there. */
export async function pressAt(
  page: Page,
  place: string,
  key: string,
  held: (keyof typeof MODIFIER_BITS)[],
  text?: string,
): Promise<void> {
  const modifiers = held.reduce((all, one) => all | MODIFIER_BITS[one], 0);
  const event = { key, code: `Key${place}`, windowsVirtualKeyCode: place.charCodeAt(0), modifiers };
  const session = await page.context().newCDPSession(page);
  await session.send('Input.dispatchKeyEvent', { type: 'rawKeyDown', ...event });
  if (text) await session.send('Input.insertText', { text });
  await session.send('Input.dispatchKeyEvent', { type: 'keyUp', ...event });
  await session.detach();
}

/** Presses Cmd+V as a browser on a Mac takes it: it pastes, unless the page has prevented that. */
export async function pasteOnMac(page: Page): Promise<void> {
  const event = { key: 'v', code: 'KeyV', windowsVirtualKeyCode: 86, modifiers: MODIFIER_BITS.Meta };
  const session = await page.context().newCDPSession(page);
  await session.send('Input.dispatchKeyEvent', { type: 'rawKeyDown', ...event, commands: ['paste'] });
  await session.send('Input.dispatchKeyEvent', { type: 'keyUp', ...event });
  await session.detach();
}
