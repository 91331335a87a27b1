import { Entity, Fields, Validators } from 'remult';

/** The same table and rules as `Person`, for Remult. */
export class RemultPerson {}

const fields = {
  id: Fields.autoIncrement(),
  name: Fields.string({ validate: [Validators.required, Validators.maxLength(50)] }),
  email: Fields.string(),
  city: Fields.string(),
  code: Fields.string(),
  born: Fields.dateOnly(),
  amount: Fields.string(),
  visits: Fields.integer({ validate: Validators.min(0) }),
  active: Fields.boolean(),
  seen: Fields.date(),
};
for (const [name, decorate] of Object.entries(fields)) decorate(RemultPerson.prototype, name);
Entity('people', { allowApiCrud: true })(RemultPerson);
