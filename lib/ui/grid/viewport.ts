import { create } from '../../binding/dom.js';

/** Browsers cap an element's height, Firefox at about 17 million pixels. A longer list scrolls in proportion. */
const TALLEST = 8_000_000;
const EXTRA_ROWS = 2;

/**
 * The scrolling of a grid. A sticky stage stays in view while a spacer scrolls, and rows are placed on it.
 * The styles that make this work are set here, so that it works without the stylesheet too.
 */
export class Viewport {
  readonly scroller: HTMLElement;
  readonly head: HTMLElement;
  readonly body: HTMLElement;
  readonly foot: HTMLElement;
  /** The size of the part that shows rows. */
  width = 0;
  height = 0;
  /** How far the rows are scrolled, in pixels of the whole list. */
  top = 0;
  #length = 0;
  #scrollTop = 0;
  readonly #spacer: HTMLElement;
  readonly #stage: HTMLElement;

  constructor(
    host: Element,
    readonly rowHeight: number,
  ) {
    this.head = create(host, 'div', { role: 'rowgroup', className: 'formbinding-head' });
    this.body = create(host, 'div', { role: 'rowgroup', className: 'formbinding-body' });
    this.foot = create(host, 'div', { role: 'rowgroup', className: 'formbinding-foot', hidden: true });
    this.#stage = create(host, 'div', { role: 'presentation' }, this.head, this.body, this.foot);
    this.#spacer = create(host, 'div', { role: 'presentation' }, this.#stage);
    this.scroller = create(host, 'div', { role: 'grid', className: 'formbinding-scroller' }, this.#spacer);
    this.scroller.style.cssText =
      'flex:1 1 auto;min-height:0;overflow:auto;contain:strict;contain-intrinsic-height:var(--formbinding-grid-height,20rem);overflow-anchor:none';
    this.#spacer.style.minWidth = '100%';
    this.#stage.style.cssText = 'position:sticky;top:0;display:flex;flex-direction:column';
    this.body.style.cssText = 'position:relative;flex:1;overflow:clip';
  }

  /** Reads the size. A grid that is not laid out yet draws as if it had a modest one. */
  measure(fixedRows: number): void {
    const height = this.scroller.clientHeight || 400;
    this.width = this.scroller.clientWidth || 1200;
    this.height = Math.max(height - fixedRows * this.rowHeight, this.rowHeight);
    this.#stage.style.height = `${height}px`;
  }

  get #range(): number {
    return Math.max(this.#length - this.height, 0);
  }

  resize(rows: number, width: number): void {
    this.#length = rows * this.rowHeight;
    this.#spacer.style.width = `${width}px`;
    this.#spacer.style.height = `${parseFloat(this.#stage.style.height) + Math.min(this.#range, TALLEST)}px`;
    if (this.top > this.#range) this.scrollTo(this.#range);
  }

  /** Follows the scroll bar, unless it is still where `scrollTo` put it, which is only near the exact place. */
  followScroll(): void {
    const { scrollTop } = this.scroller;
    if (scrollTop === this.#scrollTop) return;
    this.#scrollTop = scrollTop;
    const travel = Math.min(this.#range, TALLEST);
    this.top =
      scrollTop >= travel - 1 ? this.#range : Math.max(Math.round((scrollTop * this.#range) / travel), 0);
  }

  scrollTo(top: number): void {
    this.top = Math.min(Math.max(top, 0), this.#range);
    this.scroller.scrollTop = this.#range > TALLEST ? (this.top * TALLEST) / this.#range : this.top;
    this.#scrollTop = this.scroller.scrollTop;
  }

  /** Scrolls as little as brings a row into view. */
  revealRow(index: number): void {
    const top = index * this.rowHeight;
    if (top < this.top || top + this.rowHeight > this.top + this.height)
      this.scrollTo(top < this.top ? top : top + this.rowHeight - this.height);
  }

  /** `frozenWidth` is what stays in view before the columns that scroll. */
  revealColumn({ left, width }: { left: number; width: number }, frozenWidth: number): void {
    if (left < frozenWidth) return;
    const { scroller } = this;
    const sign = scroller.matches(':dir(rtl)') ? -1 : 1;
    scroller.scrollLeft = sign * Math.min(Math.max(this.left, left + width - this.width), left - frozenWidth);
  }

  get left(): number {
    return Math.abs(this.scroller.scrollLeft);
  }

  /** The first row to draw, and the one after the last. */
  rowsInView(rows: number): { first: number; end: number } {
    const first = Math.floor(this.top / this.rowHeight);
    const count = Math.ceil(this.height / this.rowHeight) + 1;
    return { first: Math.max(first - EXTRA_ROWS, 0), end: Math.min(first + count + EXTRA_ROWS, rows) };
  }

  /** Where a row stands on the stage. One that is kept although far out of view stands just outside. */
  offsetOf(index: number): number {
    return Math.min(
      Math.max(index * this.rowHeight - this.top, -4 * this.rowHeight),
      this.height + 4 * this.rowHeight,
    );
  }
}
