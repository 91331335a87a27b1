import { IsEmail, IsNotEmpty, IsOptional, Matches, MaxLength, Min } from 'class-validator';
import { bindable, model } from 'formbinding';
import { sum, times } from './money.js';

@model({ table: 'organisations' })
export class Organisation {
  @bindable({ key: true }) id?: number;
  @bindable({ unique: true }) @IsNotEmpty() name: string = '';
}

@model({ table: 'states' })
export class State {
  @bindable({ key: true }) @MaxLength(2) code: string = '';
  @bindable() name: string = '';
}

@model({ table: 'products' })
export class Product {
  @bindable({ key: true }) id?: number;
  @bindable() name: string = '';
}

@model({ table: 'order_lines' })
export class OrderLine {
  @bindable({ key: true }) id?: number;
  @bindable({ references: () => Product }) @IsNotEmpty() productId: number | null = null;
  @bindable({ type: 'integer' }) @Min(1) quantity: number = 1;

  @bindable({ type: 'decimal', scale: 2 })
  @IsNotEmpty()
  @Matches(/^\d/, { message: 'The price must not be negative.' })
  price: string | null = null;

  @bindable({ type: 'decimal' }) get total(): string {
    return times(this.price, this.quantity);
  }
}

@model({ table: 'orders' })
export class Order {
  @bindable({ key: true, label: 'No.' }) id?: number;
  @bindable({ type: 'date' }) @IsNotEmpty() ordered: string | null = null;
  @bindable({ type: ['open', 'shipped', 'paid'] }) status: string = 'open';
  @bindable({ list: () => OrderLine, foreignKey: 'orderId' }) lines: OrderLine[] = [];

  @bindable({ type: 'decimal' }) get total(): string {
    return sum(this.lines.map(({ total }) => total));
  }
}

@model({ table: 'customers' })
export class Customer {
  @bindable({ key: true }) id?: number;
  @bindable() @IsNotEmpty() @MaxLength(50) firstName: string = '';
  @bindable() @IsNotEmpty() @MaxLength(50) lastName: string = '';
  @bindable({ label: 'E-mail' }) @IsOptional() @IsEmail() email: string | null = null;
  @bindable({ references: () => Organisation }) organisation: number | null = null;
  @bindable() address: string = '';
  @bindable() city: string = '';
  @bindable({ references: () => State }) state: string | null = null;

  @bindable({ aliases: ['zip'] })
  @IsOptional()
  @Matches(/^\d{5}(-\d{4})?$/, { message: 'Zip code must be five digits, such as 02134.' })
  zipCode: string | null = null;

  @bindable({ aliases: ['newsletter'] }) sendNewsletter: boolean = true;
  @bindable() taxExempt: boolean = false;
  @bindable({ list: () => Order, foreignKey: 'customerId' }) orders: Order[] = [];

  get total(): string {
    return sum(this.orders.map(({ total }) => total));
  }
}

export class Recipient {
  @bindable() @IsNotEmpty() name: string = '';
  @bindable() @IsNotEmpty() street: string = '';
  @bindable() @IsNotEmpty() city: string = '';
  @bindable({ references: () => State }) state: string | null = null;
}

export enum Delivery {
  Standard = 'standard',
  Registered = 'registered',
  Express = 'express',
}

@model({ table: 'letter_orders' })
export class LetterOrder {
  @bindable({ key: true }) id?: number;
  @bindable({ type: () => Recipient }) recipient = new Recipient();
  @bindable() @IsNotEmpty() subject: string = '';
  @bindable({ type: 'text' }) @IsNotEmpty() body: string = '';
  @bindable({ type: Delivery }) delivery: Delivery = Delivery.Standard;

  @bindable({ type: 'string' }) get envelope(): string {
    const { name, street, city, state } = this.recipient;
    return [name, street, [city, state].filter(Boolean).join(', ')].filter(Boolean).join('\n');
  }
}

export const models = [Organisation, State, Product, Customer, LetterOrder];
