import { wordsOf } from './labels.js';

// What the fields of login, contact and order forms are called, in the main languages of the web. Each pattern is
// tried on the end of a phrase. A dot stands for a letter that may have an accent. Short words must be whole (`(^| )`),
// or "capacity" would be a city and "hotel" a telephone.

/** In order: the first that fits is meant, so "user name" and "e-mail address" come before "name" and "address". */
const MEANINGS = {
  username:
    /(user|log ?in|nick|benutzer) ?(name|id)?$|(pseudo|identifiant|utilisateur|usu.rio|логин|(^| )(log|usr|uname))$/,
  email: /((e ?)?mail ?(add?ress?e?)?|courriel|correo)$/,
  password: /(pass ?word|pwd)$/,
  firstName: /((first|given|(^| )f|vor) ?name|pr.nom|voornaam|imi.)$/,
  lastName: /((last|family|sur|(^| )l|nach) ?name|apellidos?|(cog|sobre)nome|achternaam|nazwisko|фамилия)$/,
  company: /((company|organi.ation) ?(name)?|firma|soci.t.|empresa)$/,
  phone: /((tele)?phone|t.l.(ph|f)on[eo]?|(^| )tel|mobile|телефон|電話番号) ?(no|number)?$/,
  zip: /((zip|post(al)?) ?code|zip|postal|(^| )(plz|cep))$/,
  city: /(^| )(city|town|ort|stadt|ville|ciudad|cidade|citt.|miasto|город)$/,
  address: /(add?ress?e?( line)?|street|stra(ss|ß)e|direcci.n|endere.o|indirizzo|адрес)$/,
  message:
    /(messag(e|gio)|(^| )(msg|body|content)|[ei]nquiry|comm?ent(s|aire|ario)?|nachricht|mensa(je|gem))$/,
  // Most things have a name, so here the word before it must be a person's, or a short prefix.
  name: /((^|^.{1,3} |(your|full|real|contact|customer|sender|votre) ?)(name|nom|nombre|nome|naam)|author|имя|姓名|名前)$/,
};

/** What a field is for. */
export type Meaning = keyof typeof MEANINGS;

/** Last words that say nothing of what a field is for: a number, its kind, a remark, or Zope's `:utf8:ustring`. */
const FILLER = /( (\d+|field|input|text|value|required|utf|ustring))+$/;
/** No name or label is longer, and the patterns need not be quick on more. */
const LONGEST = 100;

/** The words of a name or a label in lower case, with spaces between: `yourEmail_2` gives `your email 2`. */
export function phraseOf(text = ''): string {
  return wordsOf(text.slice(0, LONGEST)).join(' ');
}

/** A phrase without the filler at its end. */
export function gistOf(text?: string): string {
  return phraseOf(text).replace(FILLER, '');
}

/** What the last words of a name or a label mean. */
export function meaningOf(text?: string): Meaning | undefined {
  const gist = gistOf(text);
  return (Object.keys(MEANINGS) as Meaning[]).find((meaning) => MEANINGS[meaning].test(gist));
}

/** The meaning of a name that says nothing more, as `zipCode` does but `billingZip` does not. */
export function wholeMeaningOf(name: string): Meaning | undefined {
  const meaning = meaningOf(name);
  return meaning && phraseOf(name).search(MEANINGS[meaning]) === 0 ? meaning : undefined;
}
