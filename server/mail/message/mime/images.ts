import { MAX_IMAGES, MAX_PREVIEWS } from '../../limits';
import { addressesOf, type MessageContent } from './content';
import { gather } from './transfer';

/** The parts that `html` shows as images, as `data:` URIs by the addresses that it gives them. */
export function inlineImages({ attached, message }: MessageContent, html: string): Map<string, string> {
  const images = new Map<string, string>();
  let room = MAX_IMAGES;
  for (const { part } of attached) {
    const addresses = addressesOf(part).filter((address) => html.includes(address));
    if (addresses.length === 0 || !/^image\/|octet-stream$/.test(part.type)) continue;
    const data = gather(part.content(), room + 1);
    if (data.length > room) {
      message.note(`Only ${MAX_IMAGES >> 20} MB of its images are shown; the others can be saved.`);
      continue;
    }
    room -= data.length;
    for (const address of addresses)
      images.set(address, `data:${part.type};base64,${data.toString('base64')}`);
  }
  return images;
}

/** The attached pictures that every browser draws, as `data:` URIs by their indexes. */
export function previewsOf({ attached }: MessageContent): Record<number, string> {
  const previews: Record<number, string> = {};
  let room = MAX_PREVIEWS;
  attached.forEach(({ part, inline }, index) => {
    const size = part.end - part.bodyStart;
    if (inline || size > room || !/^image\/(png|jpeg|gif|webp)$/.test(part.type)) return;
    room -= size;
    previews[index] = `data:${part.type};base64,${gather(part.content()).toString('base64')}`;
  });
  return previews;
}
