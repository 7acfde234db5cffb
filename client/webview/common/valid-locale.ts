/** Import this before any library that passes the browser's language on to `Intl`. */
import { validLocale } from '../../../shared/locale';

if (!validLocale(navigator.language))
  Object.defineProperty(navigator, 'language', { value: Intl.DateTimeFormat().resolvedOptions().locale });
