import { FormBinding, HttpStore, observe } from 'formbinding';
import { Customer, LetterOrder, Recipient } from '../models.js';

const [addressForm, letterForm] = [document.forms[0]!, document.forms[1]!];
const outcome = document.querySelector('#outcome')!;
const orders = new HttpStore(LetterOrder, '/api/letter_orders');
const customers = await new HttpStore(Customer, '/api/customers').find({
  orderBy: { lastName: 'asc' },
  limit: 100,
});
const chosen = observe({ id: '' });

/** Replacing the nested object is enough: both forms follow the new one. */
function chooseRecipient(order: LetterOrder, id: string): void {
  chosen.id = id;
  const customer = customers.find((each) => `${each.id}` === id);
  const { firstName, lastName, address, city, state } = customer ?? new Customer();
  order.recipient = Object.assign(new Recipient(), {
    name: `${firstName} ${lastName}`.trim(),
    street: address,
    city,
    state,
  });
}

// One object, two forms.
const order = new LetterOrder();
const address = FormBinding.bind(addressForm, order, {
  lookup: (path, query) => orders.lookup(path, query),
  bindings: [
    {
      control: 'customerList',
      options: customers.map(({ id, firstName, lastName }) => ({
        value: id,
        text: `${firstName} ${lastName}`,
      })),
      get: () => chosen.id,
      set: chooseRecipient,
    },
  ],
});
const letter = FormBinding.bind(letterForm, order);

async function storeOrder(): Promise<string> {
  const { id } = await orders.save(letter.model);
  letter.model = new LetterOrder();
  address.model = letter.model;
  chosen.id = '';
  return `Order ${id} is stored.`;
}

// A submit comes through only when the whole order is valid, the other form's part too.
letterForm.addEventListener('submit', async (event) => {
  event.preventDefault();
  if (!(await address.validate()).length)
    outcome.textContent = await storeOrder().catch((error: Error) => error.message);
});
addressForm.addEventListener('submit', (event) => event.preventDefault());
