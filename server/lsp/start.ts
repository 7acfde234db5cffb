import { join } from 'node:path';
import type { Connection } from 'vscode-languageserver/node';
import type { InitializationOptions } from '../../shared/core-requests';
import { places } from '../storage/places';
import { undoing } from '../storage/saver';
import { routeGrid } from './grid/requests';
import { routeMail } from './mail/requests';
import { Routes } from './routes';
import { directLease } from './ties/lease';
import { OpenTies } from './ties/open-ties';
import { routeTies } from './ties/requests';

export function startServer(connection: Connection): void {
  const ties = new OpenTies((info) => void connection.sendNotification('ties/changed', info));
  const routes = new Routes(connection, ties);
  let trusted = false;
  undoing.pastSaves = true;

  connection.onInitialize(({ initializationOptions }) => {
    const options = (initializationOptions ?? {}) as InitializationOptions;
    trusted = options.trusted === true;
    if (options.storage) places.cache = join(options.storage, 'cache');
    return { capabilities: {}, serverInfo: { name: 'Ties' } };
  });
  connection.onShutdown(() => ties.closeAll());

  routeTies(routes, function* (params) {
    yield;
    return directLease(params, trusted);
  });
  routeGrid(routes);
  routeMail(routes);
  connection.listen();
}
