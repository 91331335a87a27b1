import { simplify } from './names.js';

/** Other names for what an `autocomplete` token stands for. The token's own spelling always counts. */
const NAMES_BY_TOKEN: Record<string, string> = {
  name: 'fullname',
  givenname: 'firstname forename',
  additionalname: 'middlename',
  familyname: 'lastname surname',
  email: 'emailaddress',
  tel: 'phone telephone phonenumber',
  organization: 'organisation company',
  organizationtitle: 'jobtitle',
  streetaddress: 'address street',
  addressline1: 'address address1 street',
  addressline2: 'address2',
  addresslevel2: 'city town',
  addresslevel1: 'state province region',
  postalcode: 'zip zipcode postcode',
  countryname: 'country',
  bday: 'born birthday birthdate dateofbirth',
  url: 'website',
  newpassword: 'password',
  currentpassword: 'password',
};

/** The simplified names of what an `autocomplete` attribute asks for. */
export function namesOfAutocomplete(attribute: string): string[] {
  // The field's token comes last, but for `webauthn`: `section-a shipping postal-code`.
  const token = simplify(attribute.split(' ').findLast((word) => word !== 'webauthn') ?? '');
  if (token === 'on' || token === 'off') return [];
  return Object.hasOwn(NAMES_BY_TOKEN, token) ? [token, ...NAMES_BY_TOKEN[token]!.split(' ')] : [token];
}
