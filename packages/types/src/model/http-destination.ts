import { typeError } from '../errors.js';

const SECRET_PARAMETERS = ['u', 'p', 'token', 'password', 'api_key', 'authKey'];

/** An HTTP transport's URL without its credentials, fit for messages and for naming a spool. */
export function httpDestination(url: string): string {
  if (!/^https?:\/\//i.test(url) || !URL.canParse(url)) {
    // The URL may hold a password, so it is not shown.
    throw typeError('BAD_URL', 'That is not a valid HTTP URL. Write one such as http://127.0.0.1:8086/write?db=shop.');
  }
  const parsed = new URL(url);
  parsed.username = '';
  parsed.password = '';
  parsed.hash = '';
  for (const name of SECRET_PARAMETERS) parsed.searchParams.delete(name);
  return parsed.href;
}
