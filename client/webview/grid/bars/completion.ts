import { type Completion, completions } from '../../../../shared/query-text';
import { element } from '../../common/dom';
import { keyName } from '../../common/keys';

const MAX_SHOWN = 8;

/** Offers the names of columns while a query is typed. Tab takes one; Enter does only once the arrows have chosen it. */
export class NameCompletion {
  readonly node = element('div', {
    id: 'names',
    class: 'names',
    role: 'listbox',
    'aria-label': 'Columns',
    hidden: true,
  });
  private offers: Completion[] = [];
  private chosen = -1;

  constructor(
    private readonly input: HTMLInputElement,
    names: () => string[],
  ) {
    input.setAttribute('aria-controls', this.node.id);
    input.ariaAutoComplete = 'list';
    input.addEventListener('input', () =>
      this.show(completions(input.value.slice(0, input.selectionStart ?? 0), names()).slice(0, MAX_SHOWN)),
    );
    input.addEventListener('blur', () => this.show([]));
    input.addEventListener('keydown', (event) => {
      if (!this.offers.length || event.isComposing || !this.press(keyName(event))) return;
      event.preventDefault();
      event.stopImmediatePropagation();
    });
  }

  private press(key: string): boolean {
    const { offers, chosen } = this;
    if (key === 'arrowdown') this.show(offers, (chosen + 1) % offers.length);
    else if (key === 'arrowup') this.show(offers, (Math.max(chosen, 0) || offers.length) - 1);
    else if (key === 'tab' || (key === 'enter' && chosen >= 0)) this.take(offers[Math.max(chosen, 0)]);
    else {
      this.show([]);
      return key === 'escape';
    }
    return true;
  }

  private take({ from, text }: Completion): void {
    this.input.setSelectionRange(from, this.input.selectionStart);
    // Unlike setting the value, this keeps the text box's own undo steps.
    document.execCommand('insertText', false, text);
  }

  private show(offers: Completion[], chosen = -1): void {
    this.offers = offers;
    this.chosen = chosen;
    const options = offers.map((offer, at) => {
      const option = element(
        'div',
        { id: `name-${at}`, role: 'option', 'aria-selected': at === chosen },
        offer.text,
      );
      option.addEventListener('mousedown', (event) => {
        event.preventDefault();
        this.take(offer);
      });
      return option;
    });
    this.node.replaceChildren(...options);
    this.node.hidden = !offers.length;
    this.input.setAttribute('aria-activedescendant', options[chosen]?.id ?? '');
  }
}
