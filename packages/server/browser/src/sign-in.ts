import { token } from './api.js';
import { byId, setText } from './dom.js';

/** The form that stands in for the page while the server wants a token. */
export class SignIn {
  readonly #field = byId<HTMLInputElement>('token');

  constructor(onToken: () => void) {
    byId('sign-in').onsubmit = (event) => {
      event.preventDefault();
      token.set(this.#field.value.trim());
      this.#field.value = '';
      this.#show(false);
      onToken();
    };
    byId('sign-out').onclick = () => {
      token.forget();
      // Nothing that the token read stays on the screen or in memory.
      location.reload();
    };
    this.#show(false);
  }

  ask(): void {
    setText(byId('sign-in-problem'), token.get() ? 'The server did not accept that token.' : '');
    token.forget();
    this.#show(true);
    this.#field.focus();
  }

  #show(isAsking: boolean): void {
    document.body.classList.toggle('signed-out', isAsking);
    byId('sign-in').hidden = !isAsking;
    byId('sign-out').hidden = !token.get();
  }
}
