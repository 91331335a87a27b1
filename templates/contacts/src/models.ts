import { IsEmail, IsNotEmpty, IsOptional, MaxLength } from 'class-validator';
import { bindable, model } from 'formbinding';

@model({ table: 'contacts' })
export class Contact {
  @bindable({ key: true }) id?: number;
  @bindable() @IsNotEmpty() @MaxLength(100) name: string = '';
  @bindable() @IsOptional() @IsEmail() email: string | null = null;
  @bindable({ type: 'date' }) birthday: string | null = null;
  @bindable() newsletter: boolean = false;
}
