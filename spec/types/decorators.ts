import { IsNotEmpty } from 'class-validator';
import { bindable, model } from 'formbinding';
import { z } from 'zod';

@model({ table: 'people', schema: z.object({ name: z.string() }) })
export class Person {
  @bindable({ key: true }) id?: number;
  @bindable({ rules: [IsNotEmpty(), z.string()] }) name = '';
  @bindable() accessor age = 0;
  @bindable() get initial(): string {
    return this.name.charAt(0);
  }
}
