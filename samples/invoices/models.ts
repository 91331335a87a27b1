import { IsNotEmpty, Matches, Min } from 'class-validator';
import { bindable, model, type Attachment } from 'formbinding';
import { sum, times } from '../money.js';

@model({ table: 'clients' })
export class Client {
  @bindable({ key: true }) id?: number;
  @bindable() @IsNotEmpty() name: string = '';
  @bindable({ type: 'text' }) address: string = '';
}

@model({ table: 'tags' })
export class Tag {
  @bindable({ key: true }) id?: number;
  @bindable({ unique: true }) @IsNotEmpty() name: string = '';
}

@model({ table: 'invoice_lines' })
export class InvoiceLine {
  @bindable({ key: true }) id?: number;
  @bindable() @IsNotEmpty() description: string = '';
  @bindable({ type: 'integer' }) @Min(1) quantity: number = 1;

  @bindable({ type: 'decimal', scale: 2 })
  @IsNotEmpty()
  @Matches(/^\d/, { message: 'The price must not be negative.' })
  price: string | null = null;

  @bindable({ type: 'decimal', scale: 2 }) get amount(): string {
    return times(this.price, this.quantity);
  }
}

@model({ table: 'invoices', history: true })
export class Invoice {
  @bindable({ key: true, label: 'No.' }) id?: number;
  @bindable({ references: () => Client }) @IsNotEmpty() clientId: number | null = null;
  @bindable({ type: 'date' }) @IsNotEmpty() issued: string | null = new Date().toLocaleDateString('sv');
  @bindable({ type: ['draft', 'sent', 'paid'] }) status: string = 'draft';
  @bindable({ list: () => InvoiceLine, foreignKey: 'invoiceId' }) lines: InvoiceLine[] = [];
  @bindable({ list: 'integer', references: () => Tag, through: 'invoice_tags' }) tags: number[] = [];

  @bindable({ type: 'attachment', accept: 'application/pdf', maxBytes: 20e6, label: 'Purchase order' })
  scan: Attachment | File | null = null;

  // The server fills these in: see api.ts.
  @bindable({ type: 'text', readOnly: true }) billTo: string = '';
  @bindable({ type: 'decimal', scale: 2, readOnly: true }) total: string = '0.00';
  @bindable({ stamp: 'createdBy' }) createdBy?: string;
  @bindable({ stamp: 'updatedBy' }) updatedBy?: string;
  @bindable({ stamp: 'updatedAt' }) updated?: Date;

  /** The total while the lines are being edited. */
  @bindable({ type: 'decimal', scale: 2 }) get amountDue(): string {
    return sum(this.lines.map(({ amount }) => amount));
  }
}

export const invoicingModels = [Client, Tag, Invoice];
