import type { Routes } from '../routes';

export function routeMail(_routes: Routes): void {}
