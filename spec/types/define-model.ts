/* eslint-disable @typescript-eslint/no-unused-vars -- only their types are looked at */
import { IsNotEmpty } from 'class-validator';
import { defineModel, MemoryStore, type Attachment } from 'formbinding';
import * as v from 'valibot';
import { z } from 'zod';
import { same } from './checks.js';

export enum Size {
  Small,
  Large,
}
const Line = defineModel('Line', { quantity: { default: 1 } });
export const Order = defineModel(
  'Order',
  {
    id: { key: true },
    note: {
      default: '',
      aliases: ['remark'],
      rules: [IsNotEmpty(), z.string(), v.string(), { test: (value) => !!value }],
    },
    paid: { default: false },
    total: { type: 'decimal', scale: 2, parse: (text) => text.trim() },
    count: { type: 'integer', default: 0 },
    placed: { default: () => new Date() },
    changed: { stamp: 'updatedAt' },
    status: { type: ['open', 'sent'], default: 'open' },
    size: { type: Size },
    tags: { list: 'string' },
    scan: { type: 'attachment' },
    first: { type: () => Line },
    lines: { list: () => Line },
    open: { default: null },
  },
  { table: 'orders', schema: z.object({}) },
);

const order = new Order();
same<typeof order.id, number | undefined>();
same<typeof order.note, string>();
same<typeof order.paid, boolean>();
same<typeof order.total, string | null>();
same<typeof order.count, number>();
same<typeof order.placed, Date>();
same<typeof order.changed, Date | null>();
same<typeof order.status, 'open' | 'sent'>();
same<typeof order.tags, string[]>();
same<typeof order.scan, Attachment | File | null>();
same<typeof order.first.quantity, number>();
same<(typeof order.lines)[0]['quantity'], number>();
same<typeof order.open, unknown>();
order.size = Size.Large;
// @ts-expect-error: an enum
order.size = 'Large';
// @ts-expect-error: a string
order.note = 5;

const orders = new MemoryStore(Order);
const [found] = await orders.find({ where: { count: { gt: 1 }, $or: [{ paid: true }] } });
same<typeof found.note, string>();
// @ts-expect-error: a number
await orders.find({ where: { count: 'many' } });

// @ts-expect-error: a misspelt option
defineModel('Note', { text: { default: '', lable: 'Text' } });
// @ts-expect-error: no value type
defineModel('Note', { text: { type: 'txt' } });
// @ts-expect-error: no rule
defineModel('Note', { text: { rules: ['required'] } });
