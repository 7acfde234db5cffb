import { statSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import type { MailFolder } from '../../../shared/mail-requests';
import { fileError } from '../../base/errors';
import { trimIndexCache } from '../../classes/mail/facts/index-cache';
import {
  createFolder,
  type Folder,
  folderAt,
  foldersIn,
  subFolderPath,
  thunderbirdIndex,
} from '../../classes/mail/folders/places';
import type { Routes } from '../routes';
import { pathOf } from '../ties/lease';
import { routeChanging } from './changing';
import { routeListing } from './listing';
import { routeReading } from './reading';

function onTheWire({ name, path, mailbox }: Folder): MailFolder {
  return { name, uri: pathToFileURL(path).href, mailbox };
}

export function routeMail(routes: Routes): void {
  routeReading(routes);
  routeListing(routes);
  routeChanging(routes);
  routes.quick('ties/mail/folders', ({ uri }) => {
    const path = pathOf(uri);
    try {
      statSync(path);
    } catch (error) {
      throw fileError('open', path, error);
    }
    return { self: onTheWire(folderAt(path)), folders: foldersIn(path).map(onTheWire) };
  });
  routes.quick('ties/mail/createFolder', ({ uri, name }) =>
    onTheWire(createFolder(subFolderPath(pathOf(uri), name))),
  );
  routes.quick('ties/mail/thunderbird', ({ uri }) => ({ index: thunderbirdIndex(pathOf(uri)) }));
  routes.quick('ties/mail/clearCache', () => ({ bytes: trimIndexCache(0) }));
}
