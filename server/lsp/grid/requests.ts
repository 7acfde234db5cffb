import type { Routes } from '../routes';

export function routeGrid(_routes: Routes): void {}
