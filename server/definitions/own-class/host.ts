/** Runs one user's module, inside a worker. */
import fs from 'node:fs';
import { pathToFileURL } from 'node:url';
import { z } from 'zod';
import { messageOf, TieError } from '../../base/errors';
import { tellServer } from '../../base/workers/inside';
import { parseOptions } from '../../core/create';
import { aboutOwn, classIn, OWN_METHODS, type OwnClass, refusePromise } from '../../core/own-class';
import { type ClassDescription, type HostRequest, type InstanceDescription, toData } from './messages';
import { forgetPages, standInFor } from './stand-ins';

let Class: OwnClass;
const instances = new Map<number, object>();

/** A timer or a promise of the class that fails is reported, and the class goes on. */
process.on('uncaughtException', (error) => tellServer('error', error?.stack ?? String(error)));

async function load(path: string): Promise<ClassDescription> {
  try {
    Class = classIn(await import(pathToFileURL(fs.realpathSync(path)).href), path);
  } catch (error) {
    throw error instanceof TieError ? error : new TieError(`Cannot load ${path}: ${messageOf(error)}`);
  }
  const { options, ...about } = aboutOwn(Class);
  const schema = Class.about?.options && z.toJSONSchema(options, { io: 'input', unrepresentable: 'any' });
  return { about: toData(about) as ClassDescription['about'], schema };
}

function create(id: number, options: Record<string, unknown>, ties: string[]): InstanceDescription {
  const sources = Object.fromEntries(ties.map((option) => [option, standInFor([id, option])]));
  const instance = new Class(parseOptions(aboutOwn(Class), { ...options, ...sources }) as never);
  instances.set(id, instance);
  Reflect.set(instance, 'changed', () => tellServer('changed', id));
  return {
    methods: OWN_METHODS.filter((method) => typeof Reflect.get(instance, method) === 'function'),
    shape: toData(Reflect.get(instance, 'shape')),
    writable: toData(Reflect.get(instance, 'writable')),
  };
}

function call(id: number, method: string, given: unknown[]): unknown {
  const instance = instances.get(id) ?? {};
  const result: unknown = Reflect.apply(Reflect.get(instance, method) as () => unknown, instance, given);
  refusePromise(aboutOwn(Class).name, method, result);
  return toData(method === 'keys' ? [...(result as Iterable<unknown>)] : result);
}

export function answer(request: HostRequest): unknown {
  switch (request.action) {
    case 'start':
      return undefined;
    case 'load':
      return load(request.path);
    case 'create':
      return create(request.id, request.options, request.ties);
    case 'call':
      forgetPages();
      return call(request.id, request.method, request.given);
    case 'forget':
      return instances.delete(request.id);
  }
}
