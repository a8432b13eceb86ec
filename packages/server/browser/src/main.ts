import { Page } from './page.js';

const page = new Page();
addEventListener('popstate', () => page.open());
page.open();
