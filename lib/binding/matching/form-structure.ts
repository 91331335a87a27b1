import { read } from '../../model/observe/observe.js';
import { settle, untracked, Watcher } from '../../model/observe/watch.js';
import { PageObserver } from '../page-observer.js';
import { ContainerWatcher, type StructureHost } from './container-watcher.js';
import type { Container } from './container.js';
import type { ControlMap } from './control-map.js';
import { hasContainerPerRow, rowsAreSelfContained } from './separate-rows.js';

/**
 * Keeps a control map true while the page and the record change shape. A row that comes, goes or moves is dealt
 * with alone. Controls that the page adds or removes, and objects of another shape, take a scan of the whole form,
 * because a new name can outrank or tie with any other.
 */
export class FormStructure implements StructureHost {
  /** True while controls are being bound whose values the model was just made from. */
  isModelFromPage = false;
  readonly #onScanned: () => void;
  readonly #page: PageObserver;
  readonly #watcher = new Watcher(() => this.#follow());
  #containers: ContainerWatcher | undefined;
  #needsScan = true;
  #rowsAreSelfContained = false;

  constructor(
    readonly controls: ControlMap,
    onScanned: () => void,
  ) {
    this.#onScanned = onScanned;
    this.#page = new PageObserver(controls.root, {
      controlsChanged: () => this.#followPage(),
      elementsAdded() {
        for (const bound of controls.all()) bound.findWidget();
      },
    });
  }

  /** Matches the whole form now. */
  scan({ isModelFromPage = false } = {}): void {
    this.isModelFromPage = isModelFromPage;
    this.#needsScan = true;
    this.#watcher.run();
    this.isModelFromPage = false;
    this.#page.start();
  }

  /** Deals now, not in the next microtask, with controls that the page has added or removed. */
  catchUp(): void {
    if (this.#page.takeChanges()) this.#followPage();
  }

  /** Makes the map's `matching` cover the rows that were dealt with alone. */
  completeMatching(): void {
    this.catchUp();
    if (!this.controls.isMatchingCurrent) this.scan();
  }

  hasSeparateRows(list: Container): boolean {
    return this.#rowsAreSelfContained && hasContainerPerRow(this.controls, list);
  }

  changeRows(job: () => void): void {
    if (this.#needsScan || this.#page.takeChanges()) return;
    job();
    this.#page.ignoreChanges();
  }

  requestScan(): void {
    this.#needsScan = true;
    this.#watcher.schedule();
  }

  dispose(): void {
    this.#watcher.stop();
    this.#containers?.stop();
    this.#page.stop();
  }

  /** Where the model was made from the page, the page is right. */
  #followPage(): void {
    settle();
    const { isInferred } = this.controls;
    if (isInferred) this.controls.inferAgain();
    this.scan({ isModelFromPage: isInferred });
  }

  #follow(): void {
    read(this.controls.record, 'value');
    untracked(() => {
      if (this.#page.takeChanges()) this.#needsScan = true;
      if (!this.#needsScan) this.#containers!.followValue();
      if (this.#needsScan) this.#scanForm();
    });
  }

  #scanForm(): void {
    const { controls } = this;
    this.#containers?.stop();
    controls.scan();
    // The rows that the scan has added are bound already.
    this.#page.ignoreChanges();
    this.#needsScan = false;
    this.#rowsAreSelfContained = rowsAreSelfContained(controls);
    this.#containers = new ContainerWatcher(controls.record, this);
    this.#onScanned();
  }
}
